import { EventEmitter, once } from 'node:events';
import type { ColdframeError } from '../../../../errors/coldframe-error.ts';
import type { ResourceContext } from '../../../../resource/resource.ts';
import { schemaHasChanged } from '../../../schema-changed.ts';
import type { Mode } from '../mode.ts';
import { eventOf } from '../snapshot/changes.ts';
import type { ScenarioKey, SnapshotFolder } from '../snapshot/folder.ts';
import {
  type Change,
  type Description,
  type Interlude,
  type Query,
  queriesOf,
  type Report,
  type Request,
  type ScenarioFile,
  type StartUpFile,
  statementKey,
} from '../snapshot/format.ts';
import { refuseUnsupported } from '../unsupported.ts';
import { ownReport, writeWelcome } from '../wire/backend.ts';
import type { Statement } from '../wire/frontend.ts';
import type { Client } from '../wire/gateway.ts';
import type { Peer } from '../wire/peer.ts';
import { InterludeScript, recordingsFor } from './interlude-script.ts';
import { mismatch, neverCame, neverRecorded } from './mismatch.ts';
import { ScenarioScript } from './scenario-script.ts';
import type { Script } from './script.ts';
import { type Oracle, Session } from './session.ts';

/** The share of `timeouts.wait` that a query gives the recorded order to come about, before it tries another. */
const PATIENCE = 0.2;

/** Answers from snapshots, with no server behind it. */
export class Replayer implements Mode, Oracle {
  readonly #context: ResourceContext;
  readonly #folder: SnapshotFolder;
  readonly #constants: ReadonlySet<string>;
  readonly #progress = new EventEmitter().setMaxListeners(0);
  #startUp: StartUpFile;
  #script: Script;
  #path: string;
  /** The present one, or else the last. */
  #scenario: ScenarioFile | undefined;

  constructor(folder: SnapshotFolder, constants: ReadonlySet<string>, context: ResourceContext) {
    this.#folder = folder;
    this.#constants = constants;
    this.#context = context;
    this.#startUp = folder.readStartUp();
    this.#path = folder.startUpPath;
    this.#script = this.#scriptFor('start');
  }

  async serve(client: Client): Promise<void> {
    const { application_name = '' } = client.settings;
    const server = { client_encoding: 'UTF8', ...this.#startUp.server, application_name };
    client.peer.send(writeWelcome(server, Buffer.alloc(8, 1)));
    await new Session(client, this).run();
  }

  /** A query that was cancelled has that error as its recorded answer. */
  cancel(): void {}

  enter(interlude: Interlude): void {
    this.#play(this.#scriptFor(interlude), this.#folder.startUpPath);
  }

  baseline(): Promise<void> {
    return this.conclude();
  }

  begin(key: ScenarioKey): void {
    this.#scenario = this.#folder.readScenario(key);
    this.#startUp = this.#folder.readStartUp();
    const { journal, name } = this.#context;
    const onCommit = (changes: readonly Change[]): void => {
      for (const change of changes) journal.record(eventOf(change, name));
    };
    const script = new ScenarioScript(this.#scenario.steps, this.#startUp, this.#constants, onCommit);
    this.#play(script, this.#folder.pathOf(key.id));
  }

  /** The last checks of a scenario should see its last writes, as they did in the recording. */
  async settle(): Promise<boolean> {
    if (!(this.#script instanceof ScenarioScript) || this.#script.missing().length === 0) return false;
    return this.#writesComeWithin(this.#context.config.settings.timeouts.quiet);
  }

  async conclude(): Promise<void> {
    const { config, journal } = this.#context;
    if ((await this.#writesComeWithin(config.settings.timeouts.wait)) || journal.signal.aborted) return;
    throw this.#mismatch(neverCame(this.#script.missing()));
  }

  async confirmTracking(): Promise<void> {
    if (this.#scenario?.schemaChanged && this.#script instanceof ScenarioScript && this.#script.hasChangedSchema) {
      throw schemaHasChanged(this.#context.name);
    }
  }

  async answer(request: Request, peer: Peer): Promise<Query> {
    // It names a prepared statement, and those names are chance.
    if (/^\s*deallocate\s+(?!all\b)[\w"]+[\s;]*$/i.test(request.sql)) {
      return { ...request, kind: 'session', results: [{ tag: 'DEALLOCATE' }] };
    }
    const { wait } = this.#context.config.settings.timeouts;
    const asked = { ...request, clock: Date.now() };
    const [impatientAt, deadline] = [performance.now() + wait * PATIENCE, performance.now() + wait];
    for (;;) {
      const isImpatient = performance.now() >= impatientAt;
      const ruling = this.#script.rule({ asked, session: peer, isImpatient });
      if ('answer' in ruling) {
        this.#progress.emit('progress');
        return ruling.answer;
      }
      if (!ruling.mayPass || performance.now() >= deadline) {
        return { ...request, kind: 'read', error: this.#refuseSql(request.sql, ruling.problem) };
      }
      await this.#progressBy(isImpatient ? deadline : impatientAt);
      if (peer.isGone) return { ...request, kind: 'read', error: ownReport('FATAL', '08006', 'the client has gone') };
    }
  }

  describe(statement: Statement): Description {
    const { sql, declared } = statement;
    const known = [...(this.#scenario?.statements ?? []), ...this.#startUp.statements];
    const found = known.find((each) => statementKey(each) === statementKey(statement));
    if (found) return found;
    const recorded = [...known, ...queriesOf(this.#scenario?.steps ?? [])].map((each) => ({ sql: each.sql }));
    const problem = known.some((each) => each.sql === sql)
      ? `This statement was recorded with other types of parameters than ${declared.join(', ')}:\n  ${sql}`
      : neverRecorded({ sql }, recorded);
    return { sql, declared, error: this.#refuseSql(sql, problem) };
  }

  refuse(problem: Error): Report {
    this.#context.journal.fail(problem);
    this.#progress.emit('progress');
    return ownReport('ERROR', 'XX000', problem.message);
  }

  #refuseSql(sql: string, problem: string): Report {
    try {
      refuseUnsupported(sql);
    } catch (error) {
      return this.refuse(error as Error);
    }
    return this.refuse(this.#mismatch(problem));
  }

  #scriptFor(interlude: Interlude): Script {
    return new InterludeScript(recordingsFor(interlude, this.#startUp, this.#scenario), this.#constants);
  }

  #play(script: Script, path: string): void {
    this.#script = script;
    this.#path = path;
    this.#progress.emit('progress');
  }

  async #writesComeWithin(milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds;
    while (this.#script.missing().length > 0) {
      if (performance.now() >= deadline || this.#context.journal.signal.aborted) return false;
      await this.#progressBy(deadline);
    }
    return true;
  }

  async #progressBy(deadline: number): Promise<void> {
    const signal = AbortSignal.timeout(Math.max(1, Math.ceil(deadline - performance.now())));
    await once(this.#progress, 'progress', { signal }).catch(() => {});
  }

  #mismatch(problem: string): ColdframeError {
    return mismatch(this.#context.name, this.#path, problem);
  }
}
