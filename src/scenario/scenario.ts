import { AssertionError } from 'chai';
import type { Meter } from '../actions/meter.ts';
import type { Config } from '../config/config.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { JournalEvent } from '../journal/events.ts';
import type { Journal } from '../journal/journal.ts';
import { assertMatch, type FillContext, fillText, type Mode, Scope } from '../match/index.ts';
import type { Registry } from '../resource/registry.ts';
import type { Resource } from '../resource/resource.ts';
import type { Service } from '../services/service.ts';
import { unlessAborted, withDeadline } from '../time/deadline.ts';
import { Actor } from './actor.ts';
import { AwaitedClaims } from './awaited-claims.ts';
import { checkWait } from './check-options.ts';
import { type Claim, type Wait, waitForClaim } from './claim.ts';
import { CleanUps } from './clean-ups.ts';
import { applyContractTags, ignoreContract } from './contracts.ts';
import { DatabaseHandle } from './database-handle.ts';
import { Explainer } from './explainer.ts';
import type { GrpcClient } from './grpc/client.ts';
import { GrpcMock } from './grpc/mock.ts';
import type { ScenarioHost, Timings } from './host.ts';
import type { HttpClient } from './http/client.ts';
import { HttpMock } from './http/mock.ts';
import { LinkHandle } from './link-handle.ts';
import { MailMock } from './mail-mock.ts';
import { MongodbHandle } from './mongodb/mongodb-handle.ts';
import { QueueHandle } from './queue/queue-handle.ts';
import { checkAgain, type Recheck } from './rechecks.ts';
import { RedisHandle } from './redis/redis-handle.ts';
import type { Response } from './response.ts';
import { ServiceHandle } from './service-handle.ts';
import { newTraceparent } from './traceparent.ts';

export interface ScenarioInfo {
  /** The same in every run, and no other scenario's: snapshots are filed under it. Default: the name. */
  readonly id?: string;
  readonly name?: string;
  readonly tags?: readonly string[];
  /** "file:line", for the command that reruns it. */
  readonly location?: string;
}

/** One scenario's view of a clean system. Every built-in step is a call on this. */
export class Scenario {
  readonly name: string;
  readonly tags: readonly string[];
  /** What `{{name}}` placeholders read, and captures write. */
  readonly variables: Scope;
  readonly config: Config;
  /** @internal */
  readonly registry: Registry;
  /** @internal */
  readonly timings: Timings;
  /** The W3C trace context of its calls, which reports show. */
  traceparent: string | undefined;
  /** @internal */
  readonly claims = new AwaitedClaims(() => this.#stepText);
  /** @internal */
  readonly cleanUps: CleanUps;
  /** @internal */
  meter: Meter | undefined;
  readonly #explainer: Explainer;
  readonly #host: ScenarioHost;
  readonly #actors = new Map<string, Actor>();
  #rechecks: Recheck[] = [];
  #response: Response | undefined;
  #stepText: string | undefined;
  #finalEvents: readonly JournalEvent[] | undefined;

  /** @internal */
  constructor({ name = '', tags = [], location }: ScenarioInfo, host: ScenarioHost) {
    this.name = name;
    this.tags = tags;
    this.#explainer = new Explainer(this, host.journal, location);
    this.cleanUps = new CleanUps(host.config, host.journal, () => this.announce('Cleaning up'));
    this.timings = host.timings;
    this.#host = host;
    this.config = host.config;
    this.registry = host.registry;
    this.variables = new Scope({ env: host.config.variables });
    this.traceparent = host.config.settings.headers.traceparent ?? newTraceparent();
    applyContractTags(this);
  }

  get journal(): Journal {
    // The lane's journal belongs to the next scenario by now.
    if (this.#finalEvents) throw new ColdframeError(`The scenario "${this.name}" has ended. Is an "await" missing?`);
    return this.#host.journal;
  }

  /** Everything that has crossed a boundary, in order. Still there after the end. */
  get events(): readonly JournalEvent[] {
    return this.#finalEvents ?? this.#host.journal.evidence();
  }

  /** The latest response to any actor's request, call or query. */
  get response(): Response {
    if (this.#response) return this.#response;
    throw new ColdframeError('There is no response yet. Send a request, make a call or run a query first.');
  }

  set response(response: Response | undefined) {
    this.#response = response;
  }

  /** The one with that name, who is new at first mention. */
  actor(name = 'I'): Actor {
    const actor = this.#actors.get(name) ?? new Actor(name, this);
    this.#actors.set(name, actor);
    return actor;
  }

  /** With no name, each call goes to the queue that has its topic. */
  queue(name?: string): QueueHandle {
    return this.claims.watchAll(new QueueHandle(this, name));
  }

  /** Sends HTTP requests as the actor "I". */
  http(service?: string): HttpClient {
    return this.actor().http(service);
  }

  httpMock(name?: string): HttpMock {
    return this.claims.watchAll(new HttpMock(this, name));
  }

  /** Makes gRPC calls as the actor "I". */
  grpc(service?: string): GrpcClient {
    return this.actor().grpc(service);
  }

  grpcMock(name?: string): GrpcMock {
    return this.claims.watchAll(new GrpcMock(this, name));
  }

  mailMock(name?: string): MailMock {
    return this.claims.watchAll(new MailMock(this, name));
  }

  database(name?: string): DatabaseHandle {
    return this.claims.watchAll(new DatabaseHandle(this, name));
  }

  mongodb(name?: string): MongodbHandle {
    return this.claims.watchAll(new MongodbHandle(this, name));
  }

  redis(name?: string): RedisHandle {
    return new RedisHandle(this, name);
  }

  service(name?: string): ServiceHandle {
    const { resource } = this.registry.pick<Service>({ name, section: 'services' });
    return this.claims.watchAll(new ServiceHandle(this, resource));
  }

  /** The services' link to a resource marked `faults: true`. */
  link(name: string): LinkHandle {
    return new LinkHandle(this, name);
  }

  /** For the rest of the scenario, that mock or service may break its OpenAPI document. With no name, all may. */
  ignoreContract(name?: string): void {
    ignoreContract(this, name);
  }

  /** A resource of your own kind. */
  resource<R extends Resource>(name: string): R {
    return this.registry.pick<R>({ name }).resource;
  }

  /** Replaces the placeholders in a text. The rest of this API sends what it is given, and fills in nothing. */
  fill(text: string, context?: FillContext): string {
    return fillText(text, this.variables, context);
  }

  /** Strings in `expected` may hold placeholders. */
  expect(actual: unknown, mode: Mode, expected: unknown): void {
    assertMatch(actual, mode, expected, this.variables);
  }

  /** Calls `check` until it neither throws an assertion error nor returns false, and returns its result. */
  eventually<T>(check: (signal: AbortSignal) => T | Promise<T>, wait: Wait = {}): Promise<T> {
    const holds = async (signal: AbortSignal): Promise<T> => {
      const result = await check(signal);
      if (result === false) throw new AssertionError('The check returned false.');
      return result;
    };
    return this.claims.watch('eventually', this.#claim({ check: holds, looksAt: 'elsewhere' }, wait));
  }

  /** Waits as the built-in claims do, with their quiet period and their second check at the end. */
  claim<T>(claim: Claim<T>, wait: Wait = {}): Promise<T> {
    return this.claims.watch('claim', this.#claim(claim, wait));
  }

  async #claim<T>(claim: Claim<T>, wait: Wait): Promise<T> {
    checkWait(wait);
    // The requests that a poll makes are no action that could excuse an earlier claim from its second check.
    const pending = this.#rechecks;
    const result = await waitForClaim(claim, wait, this.journal, this.config.settings.timeouts);
    this.#rechecks = pending;
    if (claim.about) pending.push({ step: this.#stepText, check: () => claim.check(this.#host.journal.signal) });
    return result;
  }

  /** Call this before acting on the system by means of your own: what was claimed absent may then rightly appear. */
  beginAction(): void {
    this.journal.signal.throwIfAborted();
    this.#rechecks = [];
  }

  /** Runs at the end, in reverse order, also after a failure. */
  cleanUp(callback: () => unknown): void {
    this.cleanUps.addUsers(callback);
  }

  /** Marks the start of a step in the timeline. */
  announce(text: string, index?: number): void {
    this.#stepText = text;
    this.journal.record({ kind: 'step', text, index });
  }

  /** Runs `body`, ends it at once if a service dies meanwhile, and gives any failure its evidence. */
  async step<T>(body: () => T | Promise<T>): Promise<T> {
    const { signal } = this.journal;
    try {
      signal.throwIfAborted();
      return await unlessAborted(signal, (async () => body())());
    } catch (error) {
      throw await this.explain(error);
    }
  }

  /** Lets calls in flight finish, makes the last checks and cleans up. With `failed`, only new faults are told. */
  async end({ failed = false }: { readonly failed?: boolean } = {}): Promise<void> {
    if (this.#finalEvents) return;
    const { journal, settle, verify, conclude, release } = this.#host;
    const patience = this.config.settings.timeouts.request;
    const hasFailed = (): boolean => failed || this.#explainer.hasExplained;
    for (const { link } of this.registry.list()) link?.restore();
    try {
      await attemptInTurn([
        settle,
        () =>
          hasFailed() || journal.signal.aborted ? undefined : withDeadline(patience, 'A last check', this.#recheck()),
        () => this.cleanUps.run(),
        verify,
      ]).catch((error: unknown) => attemptInTurn([() => Promise.reject(error), () => conclude({ passed: false })]));
      await conclude({ passed: !hasFailed() && journal.faults.length === 0 });
      const [fault] = this.#explainer.untoldFaults;
      if (fault) throw fault;
    } catch (error) {
      throw await this.explain(error);
    } finally {
      this.#finalEvents = journal.evidence();
      release();
    }
  }

  async #recheck(): Promise<void> {
    this.claims.requireAllAwaited();
    await checkAgain(this.#rechecks);
  }

  /** @internal */
  explain(error: unknown): Promise<Error> {
    return this.#explainer.explain(error);
  }
}
