import { join } from 'node:path';
import { attemptInTurn } from '../../../errors/attempt-all.ts';
import { ColdframeError } from '../../../errors/coldframe-error.ts';
import { displayPath } from '../../../files/display-path.ts';
import type { Reader } from '../../../network/address.ts';
import type { Endpoint, ResourceContext, ScenarioIdentity } from '../../../resource/resource.ts';
import { titleOf } from '../../../resource/title.ts';
import type { Database } from '../../database.ts';
import { Fixtures } from '../../fixtures/fixtures.ts';
import { Migrations } from '../../migrations/migrations.ts';
import { Connection } from '../connection.ts';
import type { PostgresOptions } from '../keys.ts';
import { PostgresStore } from '../store.ts';
import { endpointOf, type Target } from '../url.ts';
import type { SnapshotOptions } from './keys.ts';
import { type Mode, TESTER_OPTION } from './mode.ts';
import type { Recorder } from './record/recorder.ts';
import { findConstants } from './snapshot/constants.ts';
import { NeedsRecording, SnapshotFolder } from './snapshot/folder.ts';
import { hashInputs } from './snapshot/inputs.ts';
import { Gateway } from './wire/gateway.ts';

type Options = PostgresOptions & SnapshotOptions;

/** A PostgreSQL database with `snapshot` set. Services and table steps reach it through a gateway of ours. */
export class SnapshotDatabase implements Database {
  readonly fixtures: Fixtures;
  readonly #options: Options;
  readonly #context: ResourceContext;
  readonly #createLive: () => Database;
  readonly #folder: SnapshotFolder;
  readonly #gateway: Gateway;
  #constants: ReadonlySet<string> = new Set();
  #recorder: Recorder | undefined;
  /** Unset while the real database is being made, whose migrations need its own address. */
  #mode: Mode | undefined;
  #store: PostgresStore | undefined;
  #wantsReplay = false;
  #isInScenario = false;

  constructor(options: Options, context: ResourceContext, createLive: () => Database) {
    this.#options = options;
    this.#context = context;
    this.#createLive = createLive;
    this.fixtures = new Fixtures(options.fixtures, context);
    const migrations = options.migrations ? new Migrations(options.migrations, context) : undefined;
    const path = join(context.path(options.snapshot_dir), context.name);
    this.#folder = new SnapshotFolder(path, hashInputs(migrations, this.fixtures));
    this.#gateway = new Gateway(context.name, () => this.#current);
  }

  get store(): PostgresStore {
    const { request } = this.#context.config.settings.timeouts;
    const target = { ...this.#target('tester'), parameters: { options: TESTER_OPTION, sslmode: 'disable' } };
    const settings = { statement_timeout: String(Math.ceil(request)) };
    this.#store ??= new PostgresStore(new Connection(target, { deadline: request + 1000, settings }));
    return this.#store;
  }

  get unavailable(): string | undefined {
    return this.#live?.unavailable;
  }

  get hasDied(): boolean | undefined {
    return this.#live?.hasDied;
  }

  get needsRebuild(): boolean {
    const live = this.#live;
    return live ? this.#wantsReplay || live.needsRebuild === true : !this.#wantsReplay;
  }

  async diagnose(): Promise<string> {
    if (this.#options.snapshot !== 'replay') return (await this.#createLive().diagnose?.()) ?? '';
    this.#folder.readStartUp();
    return `replays ${displayPath(this.#folder.startUpPath)} and the snapshots beside it`;
  }

  async start(): Promise<void> {
    const { site, declaration, path } = this.#context;
    this.#constants = await findConstants(this.#context, path(this.#options.snapshot_dir));
    await this.#gateway.open(site.bindAddress, titleOf(declaration));
    this.#wantsReplay = this.#shouldReplay(() => this.#folder.readStartUp());
    await this.rebuild();
  }

  async baseline(): Promise<void> {
    await this.#current.baseline();
    this.#current.enter('shutdown');
  }

  async beginScenario({ id, variables }: ScenarioIdentity): Promise<void> {
    if (!id) throw new ColdframeError('A scenario needs a name for its snapshot: lane.scenario(body, { name: "…" }).');
    const key = { id, unique: variables.unique('') };
    this.#wantsReplay = this.#shouldReplay(() => [this.#folder.readScenario(key), this.#folder.readStartUp()]);
    if (this.needsRebuild) return;
    this.#current.begin(key);
    this.#isInScenario = true;
  }

  async endScenario({ passed }: { readonly passed: boolean }): Promise<void> {
    if (!this.#isInScenario) return;
    this.#isInScenario = false;
    try {
      if (passed) await this.#current.conclude();
    } finally {
      this.#current.enter('shutdown');
    }
  }

  async observe(): Promise<void> {
    await this.#live?.observe?.();
  }

  confirmTracking(): Promise<void> {
    return this.#current.confirmTracking();
  }

  async settle(): Promise<boolean> {
    return (await this.#mode?.settle()) ?? false;
  }

  async verify(): Promise<void> {
    // A new session for each scenario leaves no trace of one in the next, and nothing to record for that.
    await this.#store?.close();
    await this.#live?.verify?.();
  }

  async reset(): Promise<void> {
    await this.#live?.reset?.();
    this.#current.enter('restart');
  }

  /** Also how `auto` changes between recording and replaying, since no connection survives that. */
  async rebuild(): Promise<void> {
    await this.#store?.close();
    this.#gateway.disconnectAll();
    this.#mode = undefined;
    this.#mode = this.#wantsReplay ? await this.#replay() : await this.#record();
  }

  stop(): Promise<void> {
    return attemptInTurn([
      () => this.#store?.close(),
      () => this.#gateway.close(),
      () => this.#recorder?.finish(),
      () => this.#recorder?.live.stop(),
    ]);
  }

  endpoint(reader: Reader): Endpoint {
    if (!this.#mode && this.#recorder) return this.#recorder.live.endpoint?.(reader) ?? {};
    return endpointOf(this.#target(reader));
  }

  get #current(): Mode {
    if (this.#mode) return this.#mode;
    throw new ColdframeError(`The database "${this.#context.name}" is not ready.`);
  }

  get #live(): Database | undefined {
    return this.#mode === this.#recorder ? this.#recorder?.live : undefined;
  }

  async #replay(): Promise<Mode> {
    const { Replayer } = await import('./play/replayer.ts');
    return new Replayer(this.#folder, this.#constants, this.#context);
  }

  async #record(): Promise<Recorder> {
    if (this.#recorder) await this.#recorder.live.rebuild?.();
    else {
      const { Recorder } = await import('./record/recorder.ts');
      this.#recorder = new Recorder(this.#createLive(), this.#folder, this.#constants, this.#context);
      await this.#recorder.live.start();
    }
    if (!this.#recorder.live.unavailable) await this.#recorder.learnFunctions();
    this.#recorder.enter('start');
    return this.#recorder;
  }

  #shouldReplay(read: () => unknown): boolean {
    if (this.#options.snapshot !== 'auto') return this.#options.snapshot === 'replay';
    try {
      read();
      return true;
    } catch (error) {
      if (error instanceof NeedsRecording) return false;
      throw error;
    }
  }

  #target(reader: Reader): Target {
    const { port, password } = this.#gateway;
    const { site, name: database } = this.#context;
    return { host: site.hostFor(reader), port, user: 'coldframe', password, database, parameters: {} };
  }
}
