import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { withLock } from '../../../../files/lock.ts';
import type { ResourceContext } from '../../../../resource/resource.ts';
import type { Database } from '../../../database.ts';
import { withConnection } from '../../connection.ts';
import { parseTarget, type Target } from '../../url.ts';
import { type Mode, whoIs } from '../mode.ts';
import { changeOf } from '../snapshot/changes.ts';
import { ifUsable, type ScenarioKey, type SnapshotFolder } from '../snapshot/folder.ts';
import { type Interlude, statementKey } from '../snapshot/format.ts';
import type { Client } from '../wire/gateway.ts';
import { classify, FUNCTIONS, type Functions } from './classify.ts';
import { relay } from './relay.ts';
import { StartUpNotes, sortedBy } from './start-up-notes.ts';
import { Take } from './take.ts';
import type { Batch, Heard } from './tap.ts';
import { forwardCancel, openUpstream } from './upstream.ts';

/** A first query that follows the login within this many milliseconds was waiting for the connection. */
const PROMPTLY = 100;
const LOCK_PATIENCE = 30_000;
const PING = /^\s*(select\s+1|--[^\n]*)?[\s;]*$/i;

interface Session {
  readonly client: Client;
  readonly welcomed: number;
  /** It has sent nothing yet but what gets a connection ready. */
  isNew: boolean;
}

/** Passes everything on to a real database, and writes down what was said. */
export class Recorder implements Mode {
  readonly live: Database;
  readonly #context: ResourceContext;
  readonly #folder: SnapshotFolder;
  readonly #constants: ReadonlySet<string>;
  readonly #notes = new StartUpNotes();
  #writes = 0;
  #functions: Functions = new Map();
  #take: Take;
  #now: Interlude | ScenarioKey = 'start';
  /** The start-up notes as last saved. Undefined until a scenario has passed. */
  #saved: string | undefined;

  constructor(live: Database, folder: SnapshotFolder, constants: ReadonlySet<string>, context: ResourceContext) {
    this.live = live;
    this.#folder = folder;
    this.#constants = constants;
    this.#context = context;
    this.#take = new Take(constants);
    context.journal.subscribe((event) => {
      if (event.kind === 'row' && event.database === context.name) this.#take.addChange(changeOf(event));
    });
  }

  async serve(client: Client): Promise<void> {
    const upstream = await openUpstream(this.#target(), client.settings);
    const { session_authorization: _role, application_name: _name, ...server } = upstream.settings;
    if (!whoIs(client.settings) || !this.#notes.server.server_version) this.#notes.server = server;
    const session = { client, welcomed: performance.now(), isNew: true };
    await relay(client.peer, upstream, (batch) => this.#hear(batch, session), this.#context.journal);
  }

  cancel(request: Buffer): void {
    forwardCancel(this.#target(), request);
  }

  enter(next: Interlude | ScenarioKey): void {
    if (typeof this.#now === 'string') this.#notes.addInterlude(this.#now, this.#take);
    this.#now = next;
    this.#take = new Take(this.#constants);
  }

  begin(scenario: ScenarioKey): void {
    this.enter(scenario);
  }

  async learnFunctions(): Promise<void> {
    const deadline = this.#context.config.settings.timeouts.request;
    const found = await withConnection(this.#target(), { deadline }, (connection) =>
      connection.objects<{ name: string; mayWrite: boolean }>(FUNCTIONS),
    );
    this.#functions = new Map(found.map(({ name, mayWrite }) => [name, mayWrite]));
  }

  async baseline(): Promise<void> {
    await this.live.baseline?.();
    await this.learnFunctions();
  }

  async confirmTracking(): Promise<void> {
    await this.live.confirmTracking?.();
  }

  /** A write that follows the last step must fall inside the scenario in every run, not in some. */
  async settle(): Promise<boolean> {
    const before = this.#writes;
    if (typeof this.#now !== 'string') await pause(this.#context.config.settings.timeouts.quiet);
    return (await this.live.settle?.()) || this.#writes !== before;
  }

  async conclude(): Promise<void> {
    const [scenario, take] = [this.#now, this.#take];
    if (typeof scenario === 'string') return;
    const isTracked = await this.confirmTracking().then(
      () => true,
      () => false,
    );
    const content = {
      scenario: scenario.id,
      schemaChanged: isTracked ? undefined : (true as const),
      steps: take.steps(),
      statements: sortedBy([...take.descriptions.values()], statementKey),
    };
    // First, so that whoever finds the scenario's file finds this one too.
    await this.#saveStartUp();
    this.#folder.writeScenario(scenario, content, this.#constants);
  }

  /** Adds the last shutdown to the start-up file. */
  async finish(): Promise<void> {
    this.enter('shutdown');
    if (this.#saved !== undefined) await this.#saveStartUp();
  }

  async #saveStartUp(): Promise<void> {
    const folder = this.#folder;
    const own = JSON.stringify(this.#notes.mergedWith(undefined));
    if (own === this.#saved) return;
    const name = createHash('sha256').update(folder.startUpPath).digest('hex').slice(0, 16);
    await withLock(join(this.#context.cacheDirectory, `snapshots-${name}.lock`), LOCK_PATIENCE, async () =>
      folder.writeStartUp(this.#notes.mergedWith(ifUsable(() => folder.readStartUp())), this.#constants),
    );
    this.#saved = own;
  }

  async #hear({ heard, descriptions }: Batch, session: Session): Promise<void> {
    const take = this.#take;
    const by = whoIs(session.client.settings);
    const groups: Heard[][] = [];
    const leftOut = new Set<string>();
    for (const each of heard) {
      const { query } = each;
      const { kind, isIdleWrite, mayBeSetUp } = classify(query, this.#functions);
      Object.assign(query, { by, kind, required: isIdleWrite || undefined });
      const isSetUp = !by && session.isNew && mayBeSetUp && (this.#now === 'start' || !take.hasChangedSchema);
      const isRoutine = isSetUp || PING.test(query.sql);
      const isGreeting = session.isNew && kind === 'session' && /^\s*(select|show)\b/i.test(query.sql);
      if (!by && !query.during && (isRoutine || isGreeting)) {
        this.#notes.addConnect(query, descriptions);
        // Whether a scenario gets a new connection or a pooled one is chance, and must not show in its file.
        if (typeof this.#now !== 'string' && isRoutine) {
          leftOut.add(query.sql);
          continue;
        }
      } else if (session.isNew) {
        session.isNew = false;
        if (each.began - session.welcomed < PROMPTLY) each.began = session.client.since;
      }
      if (query.during && groups.length > 0) groups.at(-1)?.push(each);
      else groups.push([each]);
    }
    take.describe(descriptions.filter(({ sql }) => !leftOut.has(sql)));
    const writes = groups.filter((group) => take.add(group)).length;
    this.#writes += writes;
    if (heard.some(({ query }) => query.results?.some(({ tag }) => /^CREATE (FUNCTION|EXTENSION)/.test(tag ?? '')))) {
      await this.learnFunctions();
    }
    // The client hears of its commit only after this, so the changed rows are stored with the transaction that made them.
    if (writes > 0 && typeof this.#now !== 'string') await this.live.observe?.();
  }

  #target(): Target {
    return parseTarget(this.live.endpoint?.('tester').url ?? '') as Target;
  }
}
