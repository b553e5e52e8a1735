import { ColdframeError, indent } from '../../errors/coldframe-error.ts';
import type { Reader } from '../../network/address.ts';
import { defineResource, type Endpoint, type ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { formatDuration } from '../../time/duration.ts';
import type { Database } from '../database.ts';
import { Fixtures } from '../fixtures/fixtures.ts';
import { schemaHasChanged } from '../schema-changed.ts';
import { readTables } from './catalogue.ts';
import { Connection, explainError } from './connection.ts';
import { type PostgresOptions, postgresKeys } from './keys.ts';
import { LaneDatabase } from './lane-database.ts';
import { Unreachable } from './server/external.ts';
import { PostgresStore } from './store.ts';
import { describeHold, type Hold, outlasting } from './tracking/leaks.ts';
import { WRITER } from './tracking/schema.ts';
import { Tracker } from './tracking/tracker.ts';
import { describeTarget, endpointOf } from './url.ts';

/** Taking the baseline of a large schema, or undoing a bulk load, may take longer than a scenario's query. */
const CONTROL_DEADLINE = 120_000;

/** Any write takes a transaction id, except that of a sequence. Other databases' writes only cost a needless restart. */
const FINGERPRINT = `select concat(pg_snapshot_xmax(pg_current_snapshot()), '/', (select sum(last_value) from pg_sequences))`;

/** A lane's PostgreSQL database, as scenarios see it. */
export class Postgres implements Database {
  readonly fixtures: Fixtures;
  readonly isStillAfterReset = true;
  needsRebuild = false;
  unavailable: string | undefined;
  readonly #options: PostgresOptions;
  readonly #context: ResourceContext;
  readonly #database: LaneDatabase;
  /** The tester's reads and writes have one connection, and tracking has another. */
  #sessions: { store: PostgresStore; control: Connection } | undefined;
  #tracker: Tracker | undefined;
  /** Advisory locks that the services held at the baseline, such as a leader's. */
  #standingLocks: readonly string[] = [];
  #leaks: readonly Hold[] = [];
  /** From a scenario's end to the reset, which does its own waiting. */
  #awaitsReset = false;

  constructor(options: PostgresOptions, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    this.fixtures = new Fixtures(options.fixtures, context);
    this.#database = new LaneDatabase(options, this.fixtures, context);
  }

  get store(): PostgresStore {
    return this.#open().store;
  }

  async start(): Promise<void> {
    try {
      await this.#explained('could not be set up', () => this.#database.create());
    } catch (error) {
      if (!(error instanceof Unreachable && this.#options.optional)) throw error;
      this.unavailable = `The optional database "${this.#context.name}" cannot be reached at ${describeTarget(error.target)}.`;
    }
  }

  diagnose(): Promise<string> {
    return this.#database.diagnose();
  }

  async fingerprint(): Promise<string> {
    return (await this.#open().control.value(FINGERPRINT)) ?? '';
  }

  async baseline(): Promise<void> {
    await this.#explained('could not take its baseline', async () => {
      await this.#database.loadLateFixtures();
      this.#tracker = await Tracker.start(this.#open().control, this.#options.exclude, this.#context);
      this.#standingLocks = (await this.#tracker.look()).filter(({ kind }) => kind === 'lock').map(({ id }) => id);
    });
  }

  async observe(): Promise<void> {
    await this.#look();
  }

  async confirmTracking(): Promise<void> {
    if (await this.#tracker?.hasSchemaChanged()) throw schemaHasChanged(this.#context.name);
  }

  async settle(): Promise<boolean> {
    if (this.#awaitsReset || this.#leaks.length > 0) return false;
    const holds = await this.#look();
    if (holds.length === 0 || this.#options.leaks === 'ignore') return false;
    this.#leaks = await outlasting(holds, () => this.#look(), this.#context.config.settings.timeouts.wait);
    return true;
  }

  async verify(): Promise<void> {
    this.#awaitsReset = true;
    await this.#sessions?.store.tidy();
    if (this.#leaks.length === 0) return;
    const waited = formatDuration(this.#context.config.settings.timeouts.wait);
    throw new ColdframeError(
      `${waited} after the scenario, a service still held this in the database "${this.#context.name}":\n` +
        `${indent(this.#leaks.map(describeHold).join('\n'))}\n` +
        'Commit, roll back or unlock on every path. If it is meant to last, set "leaks: ignore".',
    );
  }

  async reset(): Promise<void> {
    this.#awaitsReset = false;
    // These three are no surprise to the user, who chose the first and was told of the others.
    this.needsRebuild ||= this.#options.reset === 'recreate' || this.#leaks.length > 0 || !this.#database.isUp;
    this.needsRebuild ||= !this.#tracker;
    if (this.needsRebuild) return;
    const obstacle = await this.#tracker?.undo();
    if (obstacle === undefined) return;
    this.needsRebuild = true;
    this.#context.notice(
      `"${this.#context.name}" is recreated and the services are restarted, which is slower: ${obstacle}.`,
    );
  }

  async rebuild(): Promise<void> {
    await this.#close();
    this.#leaks = [];
    await this.#explained('could not be recreated', () => this.#database.recreate());
    this.needsRebuild = false;
  }

  /** @internal */
  async unmigrate(): Promise<boolean> {
    await this.#close();
    this.#leaks = [];
    this.#awaitsReset = false;
    this.needsRebuild = false;
    return this.#database.empty();
  }

  async stop(): Promise<void> {
    await this.#close();
    await this.#database.remove();
  }

  endpoint(reader: Reader): Endpoint {
    return endpointOf(this.#database.target(reader));
  }

  async #look(): Promise<readonly Hold[]> {
    // The death of the server has failed the scenario already.
    if (!this.#tracker || !this.#database.isUp) return [];
    const holds = await this.#tracker.look();
    return holds.filter(({ kind, id }) => kind !== 'lock' || !this.#standingLocks.includes(id));
  }

  #open(): { store: PostgresStore; control: Connection } {
    if (this.#sessions) return this.#sessions;
    const target = this.#database.target('tester');
    const { request } = this.#context.config.settings.timeouts;
    const ownSettings = {
      [WRITER]: 'reset',
      synchronous_commit: 'off',
      jit: 'off',
      plan_cache_mode: 'force_generic_plan',
      lock_timeout: String(Math.ceil(request)),
    };
    // The server gives up first, so that a query that we stop waiting for is not left running.
    const tester = { deadline: request + 1000, settings: { statement_timeout: String(Math.ceil(request)) } };
    const control = new Connection(target, {
      deadline: CONTROL_DEADLINE,
      keepsPlans: true,
      settings: { ...ownSettings, default_transaction_isolation: 'read\\ committed', statement_timeout: '0' },
    });
    const store = new PostgresStore(new Connection(target, tester), {
      tables: async (names) => (names && (await this.#tracker?.knownTables(names))) ?? readTables(control, names),
      remembered: (name) => this.#tracker?.remembered(name),
    });
    this.#sessions = { store, control };
    return this.#sessions;
  }

  async #close(): Promise<void> {
    const sessions = this.#sessions;
    this.#sessions = undefined;
    this.#tracker = undefined;
    await Promise.all([sessions?.store.close(), sessions?.control.close()]);
  }

  async #explained(problem: string, work: () => Promise<void>): Promise<void> {
    const { declaration } = this.#context;
    try {
      await work();
    } catch (error) {
      const title = titleOf(declaration);
      if (error instanceof ColdframeError && error.message.startsWith(title)) throw error;
      throw new ColdframeError(`${title} ${problem} (${declaration.place()}).\n${indent(explainError(error))}`, {
        cause: error,
      });
    }
  }
}

export default defineResource({ keys: postgresKeys, create: (options, context) => new Postgres(options, context) });
