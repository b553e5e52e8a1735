import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { ValueObject } from '../../values/value.ts';
import { DECIMAL } from '../cells.ts';
import { refuseRepeatedColumns, scalarParameter } from '../compared/cell-text.ts';
import { type Batch, type Column, type Insertion, type QueryResult, RawSql, type TableStore } from '../database.ts';
import { failingAs } from '../hosting/explained.ts';
import { checkRowCount, limitClause } from '../row-limit.ts';
import { decodeRow, kindOf, readTables, type SqliteTable, withoutTriggers } from './catalogue.ts';
import { type Connection, isBusy, quoteName, type Statement, type StoredRow } from './connection.ts';
import { splitSql } from './split-sql.ts';
import type { SqliteTracker } from './tracker.ts';

/** The tester's own reads and writes. */
export class SqliteStore implements TableStore<SqliteTable> {
  readonly dialect = 'sqlite';
  tracker: SqliteTracker | undefined;
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  tables(names?: readonly string[]): Promise<SqliteTable[]> {
    return this.#run('Cannot list the tables', () => readTables(this.#connection, names));
  }

  read(table: SqliteTable, limit: number): Promise<ValueObject[]> {
    return this.#select(table, table.columns, limit);
  }

  count({ name, sql }: SqliteTable): Promise<number> {
    return this.#run(`Cannot read "${name}"`, () => Number(this.#connection.value(`select count(*) from ${sql}`)));
  }

  dump(table: SqliteTable): Promise<ValueObject[]> {
    const asText = (column: Column): Column => (column.kind === 'json' ? { ...column, kind: 'text' } : column);
    return this.#select(table, table.columns.filter(({ isGenerated }) => !isGenerated).map(asText));
  }

  insert({ groups, isFixture, replace }: Insertion<SqliteTable>): Promise<void> {
    const connection = this.#connection;
    const batches = groups.flat();
    const write = (): void => {
      connection.exec('pragma defer_foreign_keys = on');
      for (const { table } of replace ? batches.toReversed() : []) connection.exec(`delete from ${table.sql}`);
      for (const batch of batches) this.#add(batch);
      for (const batch of batches) this.#refuseOrphans(batch);
    };
    return this.#run('Cannot add the rows', () =>
      connection.transaction('immediate', () => {
        this.tracker?.lookThrough(connection, 'service');
        withoutTriggers(connection, isFixture ? batches.map(({ table }) => table) : [], write);
        this.tracker?.lookThrough(connection, 'set-up');
      }),
    );
  }

  async query(sql: string, parameters: readonly unknown[], limit: number): Promise<QueryResult> {
    const statements = splitSql(sql);
    if (statements.length === 0) throw new ColdframeError('The query has no statement.');
    let result: QueryResult = { rows: [], count: 0 };
    for (const { text } of statements) {
      result = await this.#run('The query failed', () => this.#query(text, parameters.map(toParameter), limit));
    }
    return result;
  }

  async close(): Promise<void> {
    this.#connection.close();
  }

  #query(sql: string, values: readonly unknown[], limit: number): QueryResult {
    const connection = this.#connection;
    const statement = connection.prepare(sql);
    const described = statement.reader === false ? [] : statement.columns?.();
    refuseRepeatedColumns(described?.map(({ name }) => name) ?? []);
    const before = connection.value('select total_changes()');
    const stored = statement.reader === false ? void statement.run(...values) : rowsOf(statement, values, limit);
    const columns = Object.keys(stored?.[0] ?? {}).map((name): Column => {
      const kind = kindOf(described?.find((column) => column.name === name)?.type ?? '');
      // An expression has no declared type, so its numbers stay numbers.
      return { name, kind: kind === 'other' ? 'number' : kind };
    });
    const written = connection.value('select total_changes()') === before ? 0 : connection.value('select changes()');
    return { rows: stored?.map((row) => decodeRow(columns, row)) ?? [], count: stored?.length || Number(written) };
  }

  #add({ table, rows, source }: Batch<SqliteTable>): void {
    const prepared = new Map<string, ReturnType<Connection['prepare']>>();
    try {
      for (const row of rows) {
        const bad = table.columns.find(({ name, kind }) => kind === 'number' && isNoNumber(row.get(name)));
        // SQLite would store it as text.
        if (bad) throw new Error(`"${row.get(bad.name)}" is no number, which the column "${bad.name}" needs`);
        const cells = [...row.values()];
        const slots = cells.map((cell) => (cell instanceof RawSql ? `(${cell.sql})` : '?'));
        const sql = `insert into ${table.sql} ${row.size > 0 ? `(${[...row.keys()].map(quoteName)}) values (${slots})` : 'default values'}`;
        if (!prepared.has(sql)) prepared.set(sql, this.#connection.prepare(sql));
        prepared.get(sql)?.run(...cells.filter((cell) => !(cell instanceof RawSql)).map(toParameter));
      }
    } catch (error) {
      if (isBusy(error)) throw error;
      throw new ColdframeError(`Cannot add the rows of ${source} to "${table.name}": ${messageOf(error)}`);
    }
  }

  /** The commit would refuse them too, but name no table. */
  #refuseOrphans({ table, source }: Batch<SqliteTable>): void {
    if (table.references.length === 0) return;
    const [orphan] = this.#connection.all('select parent from pragma_foreign_key_check(?) limit 1', table.name);
    if (!orphan) return;
    throw new ColdframeError(
      `Cannot add the rows of ${source} to "${table.name}": a foreign key fails, since a row points to one that is not in "${orphan.parent}"`,
    );
  }

  #select({ name, sql, key }: SqliteTable, columns: readonly Column[], limit?: number): Promise<ValueObject[]> {
    const names = columns.map((column) => quoteName(column.name));
    // Where no column is known, SQLite's own error names what is missing.
    const list = names.map((each) => `${each} as ${each}`).join() || '*';
    const order = (key.length > 0 ? key.map(quoteName) : names).join() || '1';
    const select = `select ${list} from ${sql} order by ${order}${limitClause(limit)}`;
    return this.#run(`Cannot read "${name}"`, () => this.#connection.all(select).map((row) => decodeRow(columns, row)));
  }

  #run<T>(failure: string, work: () => T): Promise<T> {
    return failingAs(failure, this.#connection.whenFree(work));
  }
}

function rowsOf(statement: Statement, values: readonly unknown[], limit: number): StoredRow[] {
  const rows: StoredRow[] = [];
  for (const row of statement.iterate(...values)) checkRowCount(rows.push(row), limit);
  return rows;
}

function isNoNumber(cell: unknown): boolean {
  return typeof cell === 'string' && !DECIMAL.test(cell);
}

function toParameter(input: unknown): unknown {
  const value = scalarParameter(input);
  if (value instanceof Date) return value.toISOString();
  // A JavaScript number is bound as a real, which a text column would store as "7.0".
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value;
}
