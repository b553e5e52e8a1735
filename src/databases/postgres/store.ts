import { ColdframeError } from '../../errors/coldframe-error.ts';
import { stringifyJson } from '../../values/json.ts';
import { ExactNumber, isValueObject, type Value, type ValueObject } from '../../values/value.ts';
import type { Column, Insertion, QueryResult, Sighting, TableStore } from '../database.ts';
import { ownRows, type PostgresTable, readTables } from './catalogue.ts';
import { type Connection, explainError, quoteName, type TextResult } from './connection.ts';
import { insertSql, passIdsSql, TRIGGER_SWITCHES, together } from './insert-sql.ts';
import { WRITER } from './tracking/schema.ts';
import { decode, decodeRow, resolveTypes } from './types.ts';

/** A claim has a time limit of its own, so a read before it must not wait for a lock. */
const QUICK_READ = "set local statement_timeout = '100ms';";

/** Quicker ways to the tables than reading the catalogue over the store's connection. */
export interface Shortcuts {
  tables(names?: readonly string[]): Promise<PostgresTable[]>;
  /** A table as it was at the baseline, with an SQL condition that tells whether it may have changed since. */
  remembered(name: string): { table: PostgresTable; isStale: string } | undefined;
}

/**
 * The tester's own reads and writes, over one connection. It remembers nothing from one call to the next, so the
 * statements of a scenario do not depend on those that ran before it.
 */
export class PostgresStore implements TableStore<PostgresTable> {
  readonly dialect = 'postgres';
  readonly #connection: Connection;
  readonly #shortcuts: Shortcuts | undefined;
  #hasRunUsersSql = false;

  constructor(connection: Connection, shortcuts?: Shortcuts) {
    this.#connection = connection;
    this.#shortcuts = shortcuts;
  }

  tables(names?: readonly string[]): Promise<PostgresTable[]> {
    return this.#safeShortcuts?.tables(names) ?? readTables(this.#connection, names);
  }

  async findAndRead(name: string, limit: number): Promise<Sighting<PostgresTable> | undefined> {
    const { table, isStale } = this.#safeShortcuts?.remembered(name) ?? {};
    if (!table || !isStale) return undefined;
    const sql = QUICK_READ + selectSql(table, table.columns, table.sql, isStale);
    // Whatever went wrong, the long way will either do better or tell it.
    const { rows = [] } = (await this.#connection.runBounded(sql, [], limit).catch(() => undefined)) ?? {};
    if (rows[0]?.at(-1) !== 'f' || rows.length > limit) return undefined;
    return { table, rows: rows.map((row) => decodeRow(table.columns, row)) };
  }

  async read(table: PostgresTable, limit: number): Promise<ValueObject[]> {
    const { rows } = await this.#select(table, table.columns, table.sql, limit);
    return rows.map((row) => decodeRow(table.columns, row));
  }

  async count(table: PostgresTable): Promise<number> {
    return Number((await this.#run(`select count(*) from ${table.sql}`, `Cannot read "${table.name}"`)).rows[0]?.[0]);
  }

  async dump(table: PostgresTable): Promise<ValueObject[]> {
    const columns = table.columns.filter(({ isGenerated }) => !isGenerated);
    const { rows } = await this.#select(table, columns, ownRows(table));
    return rows.map((row) =>
      Object.fromEntries(columns.map((column, index) => [column.name, exactly(column, row[index] ?? null)])),
    );
  }

  async insert({ groups, isFixture, replace }: Insertion<PostgresTable>): Promise<void> {
    const connection = this.#connection;
    if (connection.isInTransaction) {
      throw new ColdframeError('An earlier query left a transaction open. Commit it before you add rows.');
    }
    const tables = groups.flat().map(({ table }) => table);
    const switches = isFixture
      ? await connection.objects<{ off: string; on: string }>(TRIGGER_SWITCHES, [tables.map(({ sql }) => sql)])
      : [];
    const deletes = groups
      .toReversed()
      .map((group) => together(group.map(({ table }) => `delete from ${ownRows(table)}`)));
    const opening = [
      `begin; set local ${WRITER} = 'set-up'`,
      ...switches.map(({ off }) => off),
      ...(replace ? deletes : []),
    ];
    const closing = ['set constraints all immediate', ...switches.map(({ on }) => on), 'commit'];
    try {
      await this.#run(opening.join(';'), 'Cannot prepare the tables for their rows');
      for (const group of groups) {
        const batches = group.filter(({ rows }) => rows.length > 0);
        if (batches.length === 0) continue;
        const statements = [
          ...batches.flatMap((batch) => passIdsSql(batch, 'written')),
          together(batches.map(insertSql)),
          ...batches.flatMap((batch) => passIdsSql(batch, 'computed')),
        ];
        const what = batches.map(({ table, source }) => `the rows of ${source} to "${table.name}"`).join(' and ');
        await this.#run(statements.join(';'), `Cannot add ${what}`);
      }
      await this.#run(closing.join(';'), 'Cannot add the rows');
    } catch (error) {
      await connection.run('rollback').catch(() => {});
      throw error;
    }
  }

  async query(sql: string, parameters: readonly unknown[], limit: number): Promise<QueryResult> {
    this.#hasRunUsersSql = true;
    const { fields, rows, rowCount } = await this.#run(sql, 'The query failed', parameters.map(toParameter), limit);
    const repeated = fields.find(({ name }, index) => fields.findIndex((other) => other.name === name) < index);
    if (repeated) throw new ColdframeError(`The query gives two columns named "${repeated.name}". Rename one with AS.`);
    const typeOf = await resolveTypes(this.#connection, rows.length > 0 ? fields.map((field) => field.dataTypeID) : []);
    const columns = fields.map(({ name, dataTypeID }) => ({ name, ...typeOf(dataTypeID) }));
    return { rows: rows.map((row) => decodeRow(columns, row)), count: rowCount ?? rows.length };
  }

  /** Ends what a scenario's own SQL may have left in the session: a transaction, locks, settings, cached ids. */
  async tidy(): Promise<void> {
    if (!this.#hasRunUsersSql) return;
    this.#hasRunUsersSql = false;
    try {
      if (this.#connection.isInTransaction) await this.#connection.run('rollback');
      await this.#connection.run('discard all');
    } catch {
      await this.close();
    }
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  /** What the user's SQL did to its session, such as a search path or uncommitted DDL, shows only there. */
  get #safeShortcuts(): Shortcuts | undefined {
    return this.#hasRunUsersSql ? undefined : this.#shortcuts;
  }

  #select(table: PostgresTable, columns: readonly Column[], from: string, limit?: number): Promise<TextResult> {
    return this.#run(selectSql(table, columns, from), `Cannot read "${table.name}"`, [], limit);
  }

  async #run(sql: string, failure: string, values: readonly unknown[] = [], limit?: number): Promise<TextResult> {
    try {
      return await (limit === undefined
        ? this.#connection.run(sql, values)
        : this.#connection.runBounded(sql, values, limit));
    } catch (error) {
      throw new ColdframeError(`${failure}: ${explainError(error)}`, { cause: error });
    }
  }
}

/** Snapshots hold this text, so a change to it would make them stale. */
function selectSql(table: PostgresTable, columns: readonly Column[], from: string, ...more: string[]): string {
  const order = table.key.length > 0 ? table.key.map((name) => `t.${quoteName(name)}`).join(', ') : '(t.*)::text';
  // A cast drops the padding of char(n).
  const list = columns.map(
    ({ name, kind, isArray }) => quoteName(name) + (kind === 'text' && !isArray ? '::text' : ''),
  );
  return `select ${[...list, ...more].join(', ')} from ${from} t order by ${order}`;
}

/** The server's own text wherever data would lose something: a scale, an array's bounds, JSON's null or spacing. */
function exactly(column: Column, text: string | null): Value {
  if (column.isArray || column.kind === 'json') return text;
  const value = decode(column, text);
  return column.kind === 'number' && (typeof value !== 'number' || String(value) !== text) ? text : value;
}

function toParameter(value: unknown): unknown {
  if (value instanceof ExactNumber) return value.toString();
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(toParameter);
  return isValueObject(value) && !ArrayBuffer.isView(value) ? stringifyJson(value) : value;
}
