import { AssertionError } from 'chai';
import { type Database, isDatabase, type QueryResult, SQL_NOUNS } from '../databases/database.ts';
import { fillSql } from '../databases/fill-sql.ts';
import { findTable } from '../databases/find.ts';
import { checkRowCount } from '../databases/row-limit.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { HeaderMap, JournalEvent } from '../journal/events.ts';
import { type Scope, showValue } from '../match/index.ts';
import type { ValueObject } from '../values/value.ts';
import { Refutation, type Wait } from './claim.ts';
import { Response } from './response.ts';
import type { Scenario } from './scenario.ts';
import { TableHandle } from './table-handle.ts';

/** The rows of a query, as the body of a response. */
export class QueryResponse extends Response {
  readonly title = 'The result of the query';
  readonly status = undefined;
  readonly headers: HeaderMap = {};
  readonly body: readonly ValueObject[];
  /** How many rows were returned or written. */
  readonly count: number;

  /** @internal */
  constructor({ rows, count }: QueryResult, variables: Scope) {
    super(variables);
    this.body = rows;
    this.count = count;
  }
}

/** Reads and writes one database. Whatever is written is undone after the scenario. */
export class DatabaseHandle {
  readonly #scenario: Scenario;
  readonly #name: string;
  readonly #database: Database;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    const { declaration, resource } = scenario.registry.pick<Database>({
      name,
      noun: 'database with tables',
      fits: (member) => isDatabase(member.resource),
    });
    this.#scenario = scenario;
    this.#name = declaration.name;
    this.#database = resource;
  }

  /** "rides", or with its schema, "billing.invoices". */
  table(name: string): TableHandle {
    return new TableHandle(this.#scenario, this.#database, name);
  }

  /** Adds the rows in that folder of the `fixtures` folder. */
  async loadFixtures(name: string): Promise<void> {
    this.#scenario.beginAction();
    await this.#database.fixtures.loadSet(this.#database.store, name, this.#scenario.variables);
  }

  /** SQL for `query`, with each placeholder's value quoted or escaped for where it stands. */
  fill(sql: string): string {
    return fillSql(sql, this.#scenario.variables, this.#database.store.dialect ?? 'postgres');
  }

  /** The result becomes `scenario.response`. Of several statements, which take no parameters, the last one's counts. */
  async query(sql: string, parameters: readonly unknown[] = []): Promise<QueryResponse> {
    const { store } = this.#database;
    if (!store.query) throw new ColdframeError(`The database "${this.#name}" does not run SQL.`);
    this.#scenario.beginAction();
    this.#scenario.response = undefined;
    this.#scenario.journal.record({ kind: 'query', database: this.#name, text: sql });
    const { rows: limit } = this.#scenario.config.settings.limits;
    const result = await store.query(sql, parameters, limit);
    checkRowCount(result.rows.length, limit);
    const response = new QueryResponse(result, this.#scenario.variables);
    this.#scenario.response = response;
    return response;
  }

  /** Each of these tables changed in this scenario, and no other. `insert` and `loadFixtures` do not count. */
  async expectOnlyChanged(tables: readonly string[], wait: Wait = {}): Promise<void> {
    const database = this.#database;
    if (!database.confirmTracking) throw new ColdframeError(`The database "${this.#name}" does not track changes.`);
    const expected: string[] = [];
    for (const name of tables) expected.push((await findTable(database.store, name)).name);
    const expectation = `Expected ${expected.length > 0 ? `only ${quoteAll(expected)}` : `no ${(database.store.nouns ?? SQL_NOUNS).table}`} to change, but`;
    const check = async (): Promise<void> => {
      await database.observe?.();
      await database.confirmTracking?.();
      const changes = this.#scenario.journal.of('row').filter((row) => row.database === this.#name && !row.isSetUp);
      const changed = [...new Set(changes.map(({ table }) => table))];
      const others = changed.filter((table) => !expected.includes(table));
      const examples = others.flatMap((name) => changes.find(({ table }) => table === name) ?? []).map(describeChange);
      if (others.length > 0)
        throw new Refutation([`${expectation} ${quoteAll(others)} changed:`, ...examples].join('\n'));
      const untouched = expected.filter((table) => !changed.includes(table));
      if (untouched.length > 0) throw new AssertionError(`${expectation} ${quoteAll(untouched)} did not change.`);
    };
    await this.#scenario.claim({ check, looksAt: 'elsewhere', about: expected.length > 0 ? 'count' : 'absence' }, wait);
  }
}

function quoteAll(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}

function describeChange({ table, before, after }: JournalEvent<'row'>): string {
  if (before && after) return `  ${table}: ${showValue(before)} became ${showValue(after)}`;
  return `  ${table} ${after ? 'gained' : 'lost'} ${showValue(after ?? before ?? null)}`;
}
