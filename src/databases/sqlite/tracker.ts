import type { ResourceContext } from '../../resource/resource.ts';
import type { Tracker } from '../compared/engine.ts';
import { withoutExcluded } from '../compared/keys.ts';
import { tryFor } from '../compared/retry.ts';
import { digest, indexRows, RowHistory, type Rows } from '../compared/row-history.ts';
import type { Column } from '../database.ts';
import { decodeRow, readTables, type SqliteTable, schemaPrint, withoutTriggers } from './catalogue.ts';
import { type Connection, isBusy, quoteName, type Stored, type StoredRow } from './connection.ts';

const ROWID = '_rowid_';
const COUNTERS = 'sqlite_sequence';

interface Tracked {
  readonly table: SqliteTable;
  readonly history: RowHistory<StoredRow>;
}

/** Reads the tables whenever SQLite says that another session has committed. */
export class SqliteTracker implements Tracker {
  readonly #connection: Connection;
  readonly #tables: readonly Tracked[];
  readonly #schema: string;
  readonly #exclude: readonly string[];
  #seenVersion: Stored | undefined;

  /** Takes the baseline. Call it inside a transaction. */
  constructor(connection: Connection, exclude: readonly string[], context: ResourceContext) {
    this.#connection = connection;
    this.#exclude = exclude;
    this.#schema = schemaPrint(connection);
    this.#tables = withoutExcluded(readTables(connection), exclude)
      .filter(holdsRows)
      // Putting rows back moves the counters.
      .sort((left, right) => Number(left.name === COUNTERS) - Number(right.name === COUNTERS))
      .map((table) => {
        const show = (row: StoredRow): ReturnType<typeof decodeRow> => decodeRow(storedColumns(table), row);
        return { table, history: new RowHistory(table.name, this.#rows(connection, table), show, context) };
      });
    this.#seenVersion = connection.value('pragma data_version');
  }

  look(): Promise<void> {
    const connection = this.#connection;
    return connection.whenFree(() => connection.transaction('deferred', () => this.#lookIfChanged('service')));
  }

  /** Inside a transaction of that connection. */
  lookThrough(connection: Connection, writer: 'service' | 'set-up' | 'nobody'): void {
    this.#seenVersion = undefined;
    if (schemaPrint(connection) !== this.#schema) return;
    for (const { table, history } of this.#tables) {
      const rows = this.#rows(connection, table);
      if (table.isDerived || writer === 'nobody') history.accept(rows);
      else history.report(rows, () => writer === 'set-up');
    }
  }

  hasSchemaChanged(): Promise<boolean> {
    return this.#connection.whenFree(() => schemaPrint(this.#connection) !== this.#schema);
  }

  async awaitTransactions(patience: number): Promise<{ hasWaited: boolean; held?: string }> {
    const { succeeded, hasWaited } = await tryFor(patience, () => {
      try {
        this.#connection.transaction('exclusive', () => {});
        // With a write-ahead log, only this tells of a reader that keeps an old snapshot.
        return this.#connection.value('pragma wal_checkpoint(restart)') === 0n;
      } catch (error) {
        if (isBusy(error)) return false;
        throw error;
      }
    });
    return { hasWaited, held: succeeded ? undefined : 'An open transaction, or a query that was not read to its end' };
  }

  async undo(): Promise<void> {
    const connection = this.#connection;
    await connection.whenFree(() => {
      connection.allowShadowWrites();
      // So that no delete cascades.
      connection.exec('pragma foreign_keys = off');
      connection.transaction('immediate', () => {
        this.#lookIfChanged('nobody');
        const changed = this.#tables.filter(({ history }) => history.changes().length > 0);
        withoutTriggers(
          connection,
          changed.map(({ table }) => table),
          () => {
            for (const tracked of changed) this.#undoRows(tracked);
          },
        );
      });
    });
    for (const { history } of this.#tables) history.accept(history.baseline);
  }

  #lookIfChanged(writer: 'service' | 'nobody'): void {
    const version = this.#connection.value('pragma data_version');
    if (version !== this.#seenVersion) this.lookThrough(this.#connection, writer);
    this.#seenVersion = version;
  }

  #undoRows({ table, history }: Tracked): void {
    const [key, names] = [keyOf(table), namesOf(table)];
    const remove = this.#connection.prepare(
      `delete from ${table.sql} where ${key.map((name) => `${quoteName(name)} = ?`).join(' and ')}`,
    );
    const add = this.#connection.prepare(
      `insert into ${table.sql} (${names.map(quoteName)}) values (${names.map(() => '?')})`,
    );
    if (table.name === COUNTERS) history.accept(this.#rows(this.#connection, table));
    const changes = history.changes();
    for (const { after } of changes) if (after) remove.run(...key.map((name) => after[name]));
    for (const { before } of changes) if (before) add.run(...names.map((name) => before[name]));
  }

  #rows(connection: Connection, table: SqliteTable): Rows<StoredRow> {
    const rows = selectAll(connection, table).filter(
      ({ name }) => table.name !== COUNTERS || !this.#exclude.includes(String(name)),
    );
    const [key, names] = [keyOf(table), namesOf(table)];
    return indexRows(
      rows,
      (row) => printOf(row, names),
      (row) => printOf(row, key),
    );
  }
}

/** Inside a transaction. */
export function contentPrint(connection: Connection): string {
  const tables = readTables(connection).filter(holdsRows);
  const rows = tables.flatMap((table) =>
    selectAll(connection, table).map((row) => table.name + printOf(row, Object.keys(row))),
  );
  return digest([schemaPrint(connection), ...rows]);
}

function holdsRows({ type }: SqliteTable): boolean {
  return type === 'table' || type === 'shadow';
}

function storedColumns({ columns }: SqliteTable): Column[] {
  return columns.filter(({ isGenerated }) => !isGenerated);
}

function keyOf({ hasRowid, key }: SqliteTable): readonly string[] {
  return hasRowid ? [ROWID] : key;
}

/** With the rowid, which decides the order of an unsorted query. */
function namesOf(table: SqliteTable): string[] {
  return [...(table.hasRowid ? [ROWID] : []), ...storedColumns(table).map(({ name }) => name)];
}

function selectAll(connection: Connection, table: SqliteTable): StoredRow[] {
  return connection.all(
    `select ${namesOf(table).map((name) => `${quoteName(name)} as ${quoteName(name)}`)} from ${table.sql}`,
  );
}

function printOf(row: StoredRow, names: readonly string[]): string {
  const print = (value: Stored | undefined): string => {
    if (typeof value === 'string') return `t${value.length}:${value}`;
    return value instanceof Uint8Array ? `x${Buffer.from(value).toString('hex')}` : `${typeof value}${value}`;
  };
  return names.map((name) => print(row[name])).join();
}
