import { ColdframeError, codeOf } from '../../../errors/coldframe-error.ts';
import type { ResourceContext } from '../../../resource/resource.ts';
import { clockLead, preciseNow } from '../../../time/clock.ts';
import type { ValueObject } from '../../../values/value.ts';
import { tableNamed } from '../../find.ts';
import type { PostgresTable } from '../catalogue.ts';
import { type Connection, explainError } from '../connection.ts';
import type { Shortcuts } from '../store.ts';
import { decodeRow, splitRecord } from '../types.ts';
import { type Installed, install } from './install.ts';
import type { Hold } from './leaks.ts';
import { DDL, MOST_EVENTS } from './schema.ts';
import { schemaPrint, viewPrint } from './schema-print.ts';

/** Well under the server's deadlock_timeout, so that it is we who give way, never the service. */
const LOCK_PATIENCE = '100ms';
const LOCK_CONFLICTS = ['55P03', '40P01'];

const OBSTACLES: Readonly<Record<string, string>> = {
  ddl: 'a scenario, or a service as it restarted, changed the schema',
  truncate: 'a TRUNCATE ran under REPEATABLE READ or SERIALIZABLE',
  'large objects': 'a large object changed',
};

interface Change {
  readonly rel: number;
  readonly before: string | null;
  readonly after: string | null;
  readonly isSetUp: boolean;
  /** In milliseconds since 1970, by the server's clock. */
  readonly madeAt: number;
  readonly place: number;
  readonly total: number;
}

interface Look {
  readonly now: number;
  readonly changes: readonly Change[] | null;
  readonly holds: readonly Hold[] | null;
}

/** Knows what has changed in a database since its baseline, and undoes it. */
export class Tracker {
  readonly #control: Connection;
  readonly #context: ResourceContext;
  readonly #installed: Installed;
  readonly #tables: ReadonlyMap<number, PostgresTable>;
  readonly #views = new Map<PostgresTable, string | undefined>();
  #schema: string | undefined;
  #hasSeenDdl = false;

  private constructor(control: Connection, context: ResourceContext, installed: Installed) {
    this.#control = control;
    this.#context = context;
    this.#installed = installed;
    this.#tables = new Map(installed.tables.map((table) => [table.id, table]));
  }

  /** Takes the baseline. */
  static async start(control: Connection, exclude: readonly string[], context: ResourceContext): Promise<Tracker> {
    const tracker = new Tracker(control, context, await install(control, exclude));
    tracker.#schema = await schemaPrint(control);
    // A view is made after those that it reads.
    const views = tracker.#installed.tables.filter(({ relkind }) => relkind === 'm').sort((a, b) => a.id - b.id);
    for (const view of views) tracker.#views.set(view, await viewPrint(control, view));
    return tracker;
  }

  /** In one round trip: journals the changes since the last look, and returns what the services hold. */
  async look(): Promise<readonly Hold[]> {
    const asked = preciseNow();
    const answer = await this.#control.value(`select ${this.#installed.ours}look()`);
    const answered = preciseNow();
    const { now, changes, holds } = JSON.parse(answer ?? '{}') as Look;
    const lead = clockLead(now, asked, answered);
    for (const change of changes ?? []) this.#journal(change, change.madeAt - lead);
    return holds ?? [];
  }

  /** These tables as they were at the baseline, unless one is not tracked or DDL may have run since. */
  async knownTables(names: readonly string[]): Promise<PostgresTable[] | undefined> {
    const { isSuperuser, tables } = this.#installed;
    const known = names.flatMap((name) => tableNamed(tables, name) ?? []);
    if (!isSuperuser || known.length < names.length) return undefined;
    const hasDdl = await this.#control.value(`select ${this.#hasDdl}`);
    return hasDdl === 'f' ? [...new Set(known)] : undefined;
  }

  remembered(name: string): ReturnType<Shortcuts['remembered']> {
    const { isSuperuser, tables } = this.#installed;
    const table = tableNamed(tables, name);
    return isSuperuser && table ? { table, isStale: this.#hasDdl } : undefined;
  }

  /** As of the last look. */
  async hasSchemaChanged(): Promise<boolean> {
    if (this.#installed.isSuperuser && !this.#hasSeenDdl) return false;
    return (await schemaPrint(this.#control)) !== this.#schema;
  }

  /** Goes back to the baseline, as a rule in one round trip. Where it cannot, it returns the reason. */
  async undo(): Promise<string | undefined> {
    this.#hasSeenDdl = false;
    try {
      if (!this.#installed.isSuperuser) {
        return (await this.#isUntouched()) ? undefined : 'a reset in place needs a role that is SUPERUSER';
      }
      const outcome = await this.#undoRows(false);
      if (outcome !== 'ddl' || (await schemaPrint(this.#control)) !== this.#schema) return OBSTACLES[outcome];
      return OBSTACLES[await this.#undoRows(true)] ?? (await this.#restoreViews());
    } catch (error) {
      return `the reset in place failed: ${explainError(error)}`;
    }
  }

  get #hasDdl(): string {
    return `exists (select from ${this.#installed.ours}log where rel = ${DDL})`;
  }

  async #undoRows(schemaIsChecked: boolean): Promise<string> {
    const deadline = performance.now() + this.#context.config.settings.timeouts.wait;
    const sql = `${this.#asReplica(LOCK_PATIENCE)} select ${this.#installed.ours}reset(${schemaIsChecked})`;
    for (;;) {
      try {
        return (await this.#control.value(sql)) ?? '';
      } catch (error) {
        if (!LOCK_CONFLICTS.includes(codeOf(error) ?? '')) throw error;
        if (performance.now() > deadline) throw new ColdframeError('a service holds a lock on the rows');
      }
    }
  }

  /** Foreign keys and the user's triggers leave a replica's writes alone. The role stays: a change drops every plan. */
  #asReplica(lockTimeout: string): string {
    return `set session_replication_role = replica; set local lock_timeout = '${lockTimeout}';`;
  }

  async #restoreViews(): Promise<string | undefined> {
    for (const [view, print] of this.#views) {
      if ((await viewPrint(this.#control, view)) === print) continue;
      const refresh = `refresh materialized view ${view.sql} ${print === undefined ? 'with no data' : ''}`;
      await this.#control.run(this.#asReplica(`${this.#context.config.settings.timeouts.wait}ms`) + refresh);
      if ((await viewPrint(this.#control, view)) !== print) {
        return `a refresh does not give the materialised view "${view.name}" the rows that it had at the baseline`;
      }
    }
    return undefined;
  }

  async #isUntouched(): Promise<boolean> {
    const { ours, movedSequences } = this.#installed;
    const sql = `select exists (select from ${ours}log) or exists (${movedSequences}) or exists (select from pg_largeobject_metadata)`;
    if ((await this.#control.value(sql)) === 't' || (await this.hasSchemaChanged())) return false;
    for (const [view, print] of this.#views) if ((await viewPrint(this.#control, view)) !== print) return false;
    return true;
  }

  #journal({ rel, before, after, isSetUp, place, total }: Change, time: number): void {
    const { journal, name: database } = this.#context;
    const table = this.#tables.get(rel);
    this.#hasSeenDdl ||= rel === DDL;
    if (!table) return;
    const rows = {
      ...(before && { before: readImage(table, before) }),
      ...(after && { after: readImage(table, after) }),
    };
    const ago = preciseNow() - time;
    journal.record({ kind: 'row', database, table: table.root, ...rows, ...(isSetUp && { isSetUp }) }, ago);
    if (place === MOST_EVENTS && total > place) {
      journal.record(
        { kind: 'note', source: database, text: `changed ${total - place} more rows of ${table.root}` },
        ago,
      );
    }
  }
}

/** After DDL a row may no longer fit the columns of the baseline, and is then shown as the server wrote it. */
function readImage({ columns }: PostgresTable, image: string): ValueObject {
  const fields = splitRecord(image);
  try {
    return fields.length === columns.length ? decodeRow(columns, fields) : { row: image };
  } catch {
    return { row: image };
  }
}
