import { codeOf } from '../../errors/coldframe-error.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import type { Tracker } from '../compared/engine.ts';
import { withoutExcluded } from '../compared/keys.ts';
import { tryFor } from '../compared/retry.ts';
import { type MysqlTable, readTables, schemaPrint } from './catalogue.ts';
import { type Connection, texts } from './connection.ts';
import { emptySequenceCaches, othersDdlCount, readCounters } from './counters.ts';
import { type FindHeld, lockFinder } from './locks.ts';
import { printSql, readRows, TrackedTable } from './tracked-table.ts';
import { readTriggers, type Trigger, withoutTriggers } from './triggers.ts';

/** The hash of each table's rows, all at one moment. */
export async function readPrints(connection: Connection, selects: readonly string[]): Promise<Map<string, string>> {
  const rows = selects.length > 0 ? texts(await connection.run(selects.join(' union all '))) : [];
  return new Map(rows.map(([name = '', print = '']) => [name, print]));
}

interface Baseline {
  readonly all: readonly MysqlTable[];
  readonly tables: readonly TrackedTable[];
  readonly schema: string;
  readonly triggers: readonly Trigger[];
  readonly counters: ReadonlySet<string>;
}

/** Has the server hash each table, and reads only those whose hash has changed. */
export class MysqlTracker implements Tracker {
  readonly #connection: Connection;
  readonly #baseline: Baseline;
  readonly #findHeld: Promise<FindHeld>;
  /** As of the last time that the schema was known to be the baseline's. */
  #ddlCount: number;
  #latestDdlCount: number;

  private constructor(connection: Connection, baseline: Baseline, ddlCount: number) {
    this.#connection = connection;
    this.#baseline = baseline;
    this.#findHeld = lockFinder(connection);
    this.#ddlCount = ddlCount;
    this.#latestDdlCount = ddlCount;
  }

  static async start(
    connection: Connection,
    exclude: readonly string[],
    context: ResourceContext,
  ): Promise<MysqlTracker> {
    const ddlCount = await othersDdlCount(connection);
    const all = withoutExcluded(await readTables(connection), exclude);
    const stored = all.filter(({ isDerived }) => !isDerived);
    await emptySequenceCaches(connection, all);
    await connection.run('start transaction with consistent snapshot');
    const prints = await readPrints(connection, stored.map(printSql));
    const tables: TrackedTable[] = [];
    for (const table of stored) {
      tables.push(new TrackedTable(table, prints.get(table.name) ?? '', await readRows(connection, table), context));
    }
    await connection.run('commit');
    const [schema, triggers, counters] = [
      await schemaPrint(connection),
      await readTriggers(connection),
      await readCounters(connection, all),
    ];
    return new MysqlTracker(connection, { all, tables, schema, triggers, counters }, ddlCount);
  }

  look(): Promise<void> {
    return this.#connection.inTurn(() => this.lookInTurn('service'));
  }

  async lookInTurn(writer: 'service' | 'set-up'): Promise<void> {
    try {
      await this.#readChanged(({ history }, rows) => history.report(rows, () => writer === 'set-up'));
    } catch (error) {
      // A table or column is gone. The reset sees to that.
      if (!['ER_NO_SUCH_TABLE', 'ER_BAD_FIELD_ERROR'].includes(codeOf(error) ?? '')) throw error;
    }
  }

  async hasSchemaChanged(): Promise<boolean> {
    this.#latestDdlCount = await othersDdlCount(this.#connection);
    return this.#latestDdlCount !== this.#ddlCount && (await schemaPrint(this.#connection)) !== this.#baseline.schema;
  }

  async awaitTransactions(patience: number): Promise<{ hasWaited: boolean; held?: string }> {
    const findHeld = await this.#findHeld;
    let held = this.#baseline.tables.map(({ table }) => table);
    const { succeeded, hasWaited } = await tryFor(patience, async () => {
      // A table that has been free once does not count again, or busy pollers would never be still.
      held = await findHeld(held);
      return held.length === 0;
    });
    const names = held.map(({ name }) => `"${name}"`).join(', ');
    return { hasWaited, held: succeeded ? undefined : `An open transaction or a lock on ${names}` };
  }

  undo(): Promise<void> {
    return this.#connection.inTurn(async () => {
      await this.#readChanged(({ history }, rows) => history.accept(rows));
      await this.#undoRows(this.#baseline.tables.filter(({ history }) => history.changes().length > 0));
      for (const table of this.#baseline.tables) table.markRestored();
      const counters = await readCounters(this.#connection, this.#baseline.all);
      const moved = [...this.#baseline.counters].filter((statement) => !counters.has(statement));
      if (moved.length > 0) await this.#connection.run(moved.join(';'));
      this.#ddlCount = this.#latestDdlCount;
    });
  }

  async #undoRows(changed: readonly TrackedTable[]): Promise<void> {
    if (changed.length === 0) return;
    const connection = this.#connection;
    const versioned = changed.find(({ table }) => table.type === 'SYSTEM VERSIONED');
    if (versioned) throw new Error(`"${versioned.table.name}" keeps the history of its rows`);
    const plans = changed.map((tracked) => ({ name: tracked.table.name, ...tracked.undoing() }));
    const fired = this.#baseline.triggers.filter(({ table, event }) =>
      plans.some(
        ({ name, deletes, inserts }) =>
          name === table &&
          ((deletes.length > 0 && event.includes('DELETE')) || (inserts.length > 0 && event.includes('INSERT'))),
      ),
    );
    await withoutTriggers(connection, fired, async () => {
      // Without the checks, no delete cascades. Without strictness, whatever was stored once can be stored again.
      await connection.run(
        `begin; set foreign_key_checks = 0, @coldframe_mode = @@sql_mode, sql_mode = 'NO_AUTO_VALUE_ON_ZERO'`,
      );
      for (const statement of plans.flatMap(({ deletes, inserts }) => [...deletes, ...inserts]))
        await connection.run(statement);
      await connection.run('commit; set sql_mode = @coldframe_mode');
    });
  }

  async #readChanged(take: (table: TrackedTable, rows: Awaited<ReturnType<typeof readRows>>) => void): Promise<void> {
    const connection = this.#connection;
    const { tables } = this.#baseline;
    const prints = await readPrints(
      connection,
      tables.map((table) => table.printSql),
    );
    for (const table of tables.filter(({ table, seenPrint }) => prints.get(table.name) !== seenPrint)) {
      take(table, await readRows(connection, table.table));
      // The rows are younger than the hash. Should they have changed in between, the next look must read them again.
      const print = prints.get(table.table.name) ?? '';
      table.seenPrint = (await readPrints(connection, [table.printSql])).get(table.table.name) === print ? print : '';
    }
  }
}
