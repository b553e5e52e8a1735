import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import type { Reader } from '../../network/address.ts';
import type { Endpoint, ResourceContext } from '../../resource/resource.ts';
import { formatDuration } from '../../time/duration.ts';
import type { Database, TableStore } from '../database.ts';
import { Fixtures } from '../fixtures/fixtures.ts';
import { explained } from '../hosting/explained.ts';
import { Migrations } from '../migrations/migrations.ts';
import { schemaHasChanged } from '../schema-changed.ts';
import type { Engine, Tracker } from './engine.ts';
import type { ComparedOptions } from './keys.ts';

/**
 * A database whose changes are found by comparing it with its baseline. Nothing is installed in it, so no kind of write
 * can slip past: not a cascade, nor a TRUNCATE, nor one from a session that has switched its triggers off.
 */
export class ComparedDatabase implements Database {
  readonly fixtures: Fixtures;
  needsRebuild = false;
  readonly #engine: Engine;
  readonly #options: ComparedOptions;
  readonly #context: ResourceContext;
  readonly #migrations: Migrations | undefined;
  #tracker: Tracker | undefined;
  #leak: string | undefined;
  /** Its print from before any migration. */
  #newServer: string | undefined;
  /** From a scenario's end to the reset, which does its own waiting. */
  #awaitsReset = false;

  constructor(engine: Engine, options: ComparedOptions, context: ResourceContext) {
    this.#engine = engine;
    this.#options = options;
    this.#context = context;
    this.fixtures = new Fixtures(options.fixtures, context);
    this.#migrations = options.migrations ? new Migrations(options.migrations, context) : undefined;
  }

  get store(): TableStore {
    return this.#engine.store;
  }

  get hasDied(): boolean {
    return this.#engine.hasDied;
  }

  start(): Promise<void> {
    return explained(this.#context, 'could not be set up', async () => {
      await this.#engine.create();
      this.#newServer ??= await this.#engine.serverPrint?.();
      if (!this.#migrations) return;
      await this.#migrations.run(this.#engine.migrationTarget());
      await this.#loadFixtures();
    });
  }

  fingerprint(): Promise<string> {
    // Fixtures that are loaded after the services have started are a write, too.
    if (!this.#migrations && this.fixtures.folder) return Promise.resolve(String(performance.now()));
    return this.#engine.fingerprint();
  }

  baseline(): Promise<void> {
    return explained(this.#context, 'could not take its baseline', async () => {
      // Without migrations of ours, the tables exist only once the services have started.
      if (!this.#migrations) await this.#loadFixtures();
      this.#tracker = await this.#engine.track();
    });
  }

  observe(): Promise<void> {
    return this.#whileAlive((tracker) => tracker.look());
  }

  async confirmTracking(): Promise<void> {
    if (await this.#tracker?.hasSchemaChanged()) throw schemaHasChanged(this.#context.name);
  }

  async settle(): Promise<boolean> {
    if (this.#awaitsReset || this.#leak) return false;
    let hasWaited = false;
    await this.#whileAlive(async (tracker) => {
      await this.#engine.tidy?.();
      if (this.#options.leaks === 'fail' && tracker.awaitTransactions) {
        ({ hasWaited, held: this.#leak } = await tracker.awaitTransactions(
          this.#context.config.settings.timeouts.wait,
        ));
      }
      if (!this.#leak) await tracker.look();
    });
    return hasWaited;
  }

  async verify(): Promise<void> {
    this.#awaitsReset = true;
    if (!this.#leak) return;
    const waited = formatDuration(this.#context.config.settings.timeouts.wait);
    throw new ColdframeError(
      `${waited} after the scenario, a service still held this in the database "${this.#context.name}":\n` +
        `${indent(this.#leak)}\n` +
        'Commit, roll back or unlock on every path. If it is meant to last, set "leaks: ignore".',
    );
  }

  async reset(): Promise<void> {
    this.#awaitsReset = false;
    const tracker = this.#tracker;
    // The user has been told of a leak or a death already.
    this.needsRebuild ||= this.#leak !== undefined || this.hasDied || !tracker;
    if (this.needsRebuild || !tracker) return;
    const obstacle = await this.#undo(tracker).catch((error) => `the reset in place failed: ${messageOf(error)}`);
    if (obstacle === undefined) return;
    this.needsRebuild = true;
    this.#context.notice(
      `"${this.#context.name}" is recreated and the services are restarted, which is slower: ${obstacle}.`,
    );
  }

  async rebuild(): Promise<void> {
    this.#tracker = undefined;
    this.#leak = undefined;
    await this.start();
    this.needsRebuild = false;
  }

  /** @internal */
  async unmigrate(): Promise<boolean> {
    this.#tracker = undefined;
    this.#leak = undefined;
    this.#awaitsReset = false;
    this.needsRebuild = false;
    return this.#newServer !== undefined && !this.hasDied && this.#newServer === (await this.#engine.serverPrint?.());
  }

  stop(): Promise<void> {
    this.#tracker = undefined;
    return this.#engine.remove();
  }

  endpoint(reader: Reader): Endpoint {
    return this.#engine.endpoint(reader);
  }

  diagnose(): Promise<string> {
    return this.#engine.diagnose();
  }

  async #undo(tracker: Tracker): Promise<string | undefined> {
    await this.#engine.tidy?.();
    await this.#engine.prepareUndo?.();
    if (await tracker.hasSchemaChanged()) return 'a scenario, or a service as it restarted, changed the schema';
    await tracker.undo();
    return undefined;
  }

  async #loadFixtures(): Promise<void> {
    await this.#engine.prepareFor?.(this.fixtures);
    await this.fixtures.loadBaseline(this.store);
    await this.#engine.tidy?.();
  }

  /** The death of a server of ours has failed the scenario already, and says more than a lost connection would. */
  async #whileAlive(work: (tracker: Tracker) => Promise<void>): Promise<void> {
    const tracker = this.#tracker;
    if (!tracker) return;
    await explained(this.#context, 'could not be read', async () => {
      try {
        if (!this.hasDied) await work(tracker);
      } catch (error) {
        if (!this.hasDied) throw error;
      }
    });
  }
}
