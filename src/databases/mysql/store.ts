import type { ValueObject } from '../../values/value.ts';
import { refuseRepeatedColumns, scalarParameter } from '../compared/cell-text.ts';
import type { Insertion, QueryResult, TableStore } from '../database.ts';
import { failingAs } from '../hosting/explained.ts';
import { limitClause } from '../row-limit.ts';
import { type MysqlColumn, type MysqlTable, readTables } from './catalogue.ts';
import { type Connection, quoteName, type Result, texts } from './connection.ts';
import { insertGroup } from './insert.ts';
import type { MysqlTracker } from './tracker.ts';
import { readTriggers, withoutTriggers } from './triggers.ts';
import { columnOfField, decodeRow, exactly } from './values.ts';

/** The tester's own reads and writes. A scenario's SQL has a session to itself, in which it may set what it likes. */
export class MysqlStore implements TableStore<MysqlTable> {
  readonly dialect = 'mysql';
  tracker: MysqlTracker | undefined;
  readonly #connection: Connection;
  readonly #usersSession: Connection;
  #hasRunUsersSql = false;

  constructor(connection: Connection, usersSession = connection) {
    this.#connection = connection;
    this.#usersSession = usersSession;
  }

  tables(names?: readonly string[]): Promise<MysqlTable[]> {
    return failingAs('Cannot list the tables', readTables(this.#connection, names));
  }

  read(table: MysqlTable, limit: number): Promise<ValueObject[]> {
    return this.#select(table, table.columns, limit);
  }

  async count({ name, sql }: MysqlTable): Promise<number> {
    return Number(
      texts(await failingAs(`Cannot read "${name}"`, this.#connection.run(`select count(*) from ${sql}`)))[0],
    );
  }

  dump(table: MysqlTable): Promise<ValueObject[]> {
    // As text, JSON keeps its spacing, and its null stays apart from NULL.
    const asText = (column: MysqlColumn): MysqlColumn =>
      column.kind === 'json' ? { ...column, kind: 'text' } : column;
    return this.#select(table, table.columns.filter(({ isGenerated }) => !isGenerated).map(asText));
  }

  insert(insertion: Insertion<MysqlTable>): Promise<void> {
    const connection = this.#connection;
    const names = insertion.groups.flat().map(({ table }) => table.name);
    return connection.inTurn(async () => {
      const triggers = insertion.isFixture ? await readTriggers(connection) : [];
      const theirs = triggers.filter(({ table }) => names.includes(table));
      await withoutTriggers(connection, theirs, () => this.#insert(insertion));
    });
  }

  async query(sql: string, parameters: readonly unknown[]): Promise<QueryResult> {
    this.#hasRunUsersSql = true;
    const results = await failingAs(
      'The query failed',
      this.#usersSession.runAll(sql, parameters.map(scalarParameter)),
    );
    // A procedure's rows are followed by a status of its own.
    const isCall = /(^|;)\s*call\s[^;]*;?\s*$/i.test(sql) && results.length > 1;
    const { fields, rows, count } = results.at(isCall ? -2 : -1) as Result;
    const columns = fields.map(columnOfField);
    refuseRepeatedColumns(columns.map(({ name }) => name));
    return { rows: rows.map((row) => decodeRow(columns, row)), count };
  }

  async tidy(): Promise<void> {
    if (!this.#hasRunUsersSql) return;
    this.#hasRunUsersSql = false;
    await this.#usersSession.run('rollback; unlock tables').catch(() => {});
    await this.#usersSession.close();
  }

  async close(): Promise<void> {
    this.#hasRunUsersSql = false;
    await Promise.all([this.#connection.close(), this.#usersSession.close()]);
  }

  /** Both looks share one snapshot, so what a service writes meanwhile is never taken for our own rows. */
  async #insert({ groups, replace }: Insertion<MysqlTable>): Promise<void> {
    const connection = this.#connection;
    try {
      await connection.run('start transaction with consistent snapshot; set foreign_key_checks = 0');
      await this.tracker?.lookInTurn('service');
      for (const { table } of replace ? groups.flat() : []) await connection.run(`delete from ${table.sql}`);
      for (const group of groups) await insertGroup(connection, group);
      await this.tracker?.lookInTurn('set-up');
      await connection.run('commit');
    } catch (error) {
      await connection.run('rollback').catch(() => {});
      throw error;
    }
  }

  async #select(
    { name, sql, key }: MysqlTable,
    columns: readonly MysqlColumn[],
    limit?: number,
  ): Promise<ValueObject[]> {
    const order = key.length > 0 ? key.map(quoteName) : columns.map((_, index) => index + 1);
    const select = this.#connection.run(
      `select ${columns.map(exactly)} from ${sql} order by ${order}${limitClause(limit)}`,
    );
    return (await failingAs(`Cannot read "${name}"`, select)).rows.map((row) => decodeRow(columns, row));
  }
}
