import type { Config } from '../config/config.ts';
import { attemptInTurn, throwAll } from '../errors/attempt-all.ts';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import type { Reader } from '../network/address.ts';
import type { Resource } from '../resource/resource.ts';
import type { Timings } from '../scenario/host.ts';
import { Scenario, type ScenarioInfo } from '../scenario/scenario.ts';
import { throwMasked } from '../secrets/variables.ts';
import type { Service } from '../services/service.ts';
import { assemble, type LaneOptions, type LaneParts } from './assemble.ts';
import { isKept, keepLane } from './keep.ts';
import { takeKeeper } from './keeper.ts';
import { Resetter } from './resetter.ts';
import { referenceValues } from './resolve-reference.ts';
import { watchRunDeadline } from './run-deadline.ts';
import { STAGES, type Stage, StartUp } from './start-up.ts';
import { tearDown } from './tear-down.ts';

/** One whole system under test: its own mocks, databases, brokers and services, on its own ports. */
export class Lane {
  readonly #parts: LaneParts;
  readonly #resetter: Resetter;
  readonly #startUp: StartUp;
  /** Since the last scenario began. */
  #timings: Timings = { reset: 0, startUp: {} };
  #stopping: Promise<void> | undefined;
  #resetting: Promise<void> | undefined;
  #running: Scenario | undefined;
  /** The scenario whose traces the system still holds. */
  #usedBy: string | undefined;

  private constructor(parts: LaneParts) {
    this.#parts = parts;
    this.#resetter = new Resetter(parts);
    this.#startUp = new StartUp(parts, this.#resetter);
  }

  /** Loads and checks the configuration, and detects TESTER_ADDRESS. */
  static async open(options: LaneOptions = {}): Promise<Lane> {
    const keeper = takeKeeper();
    if (keeper) return keeper.open(options, (parts) => new Lane(parts));
    return new Lane(await assemble(options).catch(throwMasked));
  }

  /** Opens a lane and takes it through every stage of start-up. */
  static async start(options: LaneOptions = {}): Promise<Lane> {
    const lane = await Lane.open(options);
    for (const stage of STAGES) await lane[stage]();
    return lane;
  }

  get config(): Config {
    return this.#parts.config;
  }

  get testerAddress(): string {
    return this.#parts.site.testerAddress;
  }

  /** @internal */
  get journal(): LaneParts['journal'] {
    return this.#parts.journal;
  }

  /** @internal */
  get registry(): LaneParts['registry'] {
    return this.#parts.registry;
  }

  /** Returns when every mock listens. */
  startMocks(): Promise<void> {
    return this.#stage('startMocks');
  }

  /** Starts them side by side, migrated, with fixtures loaded and topics subscribed; then your own resources. */
  startDatabasesAndQueues(): Promise<void> {
    return this.#stage('startDatabasesAndQueues');
  }

  /** Starts each service once those it depends on are ready. */
  startServices(): Promise<void> {
    return this.#stage('startServices');
  }

  /** Starts a service that has `autostart: false`, for all scenarios from now on. Returns when it is ready. */
  startService(name: string): Promise<void> {
    return this.#switchService('startService', name);
  }

  /** Stops a service, for all scenarios from now on. */
  stopService(name: string): Promise<void> {
    return this.#switchService('stopService', name);
  }

  /** Fixes the state that every scenario begins with. */
  takeBaseline(): Promise<void> {
    return this.#stage('takeBaseline');
  }

  /** Goes back to the baseline, restarting stateful services. Does nothing when the lane is there already. */
  reset(): Promise<void> {
    // A runner that gave up on a hook asks again while the first reset is still under way.
    this.#resetting ??= this.#reset().finally(() => {
      this.#resetting = undefined;
    });
    return this.#resetting;
  }

  async #reset(): Promise<void> {
    this.#requireIdle('reset');
    if (this.#usedBy === undefined && this.#parts.journal.faults.length === 0) return;
    this.#usedBy ??= 'start-up';
    const began = performance.now();
    await this.#resetter.reset(this.#usedBy).catch(throwMasked);
    this.#timings.reset += performance.now() - began;
    this.#usedBy = undefined;
  }

  /** Resets if need be, and begins a scenario. Call its `end()` before the next. */
  async beginScenario(info: ScenarioInfo = {}): Promise<Scenario> {
    await this.reset();
    this.#requireIdle('beginScenario');
    const { config, journal, registry } = this.#parts;
    journal.clear();
    const stopWatching = watchRunDeadline(config, journal);
    this.#usedBy = info.name ? `the scenario "${info.name}"` : 'a scenario';
    const scenario = new Scenario(info, {
      config,
      journal,
      registry,
      timings: this.#timings,
      settle: () => this.#resetter.settle(),
      verify: () => this.#resetter.verify(),
      conclude: (outcome) => this.#resetter.endScenario(outcome),
      release: () => {
        stopWatching();
        this.#running = undefined;
        journal.clear();
      },
    });
    this.#timings = { reset: 0 };
    this.#running = scenario;
    try {
      await this.#resetter.beginScenario({ id: info.id ?? scenario.name, variables: scenario.variables });
    } catch (error) {
      stopWatching();
      this.#running = undefined;
      throwMasked(error);
    }
    return scenario;
  }

  /** Runs `body` as one scenario, for test runners other than Cucumber. A failure carries the timeline. */
  async scenario<T>(body: (scenario: Scenario) => Promise<T> | T, info?: ScenarioInfo): Promise<T> {
    const scenario = await this.beginScenario(info);
    let result: T | undefined;
    await attemptInTurn([
      async () => {
        result = await scenario.step(() => body(scenario));
      },
      () => scenario.end(),
    ]);
    return result as T;
  }

  /** What `${name.url}`, `${name.ports.http}` and the like stand for, by the part after the name. */
  addressOf(name: string, reader: Reader = 'tester'): Readonly<Record<string, string>> {
    return Object.fromEntries(referenceValues(this.resource(name).endpoint?.(reader) ?? {}));
  }

  resource<R extends Resource = Resource>(name: string): R {
    return this.#parts.registry.find<R>({ name }).resource;
  }

  /** Stops everything in reverse order. Every stop is attempted, and every error is reported. */
  stop(): Promise<void> {
    const tellLateCrashes = (): void => {
      this.#resetter.collectLateFaults(this.#usedBy ?? 'start-up');
      throwAll(this.#resetter.lateCrashes.splice(0));
    };
    if (this.#parts.keeper) return attemptInTurn([tellLateCrashes]).catch(throwMasked);
    if (isKept(this.config)) this.#stopping ??= Promise.resolve(keepLane(this.#parts));
    this.#stopping ??= attemptInTurn([tellLateCrashes, () => tearDown(this.#parts)]).catch(throwMasked);
    return this.#stopping;
  }

  /** A start-up that fails stops what it had started, since Cucumber may then skip AfterAll. */
  async #stage(stage: Stage): Promise<void> {
    // BeforeAll runs again on a lane that is up already.
    if (this.#parts.keeper && !this.#startUp.nextStage) return;
    try {
      this.#requireNotStopped(stage);
      const began = performance.now();
      await this.#startUp.run(stage);
      this.#timings.startUp = { ...this.#timings.startUp, [stage]: performance.now() - began };
    } catch (error) {
      if (isKept(this.config)) this.#parts.notice(messageOf(error));
      const stopping = this.stop();
      // The error would end the process, and the lane with it.
      if (isKept(this.config)) await new Promise(() => {});
      // The errors of this stop are told here, and not again by a later call.
      this.#stopping = stopping.catch(() => {});
      await attemptInTurn([() => Promise.reject(error), () => stopping]).catch(throwMasked);
    }
  }

  async #switchService(call: 'startService' | 'stopService', name: string): Promise<void> {
    if (this.#running)
      throw new ColdframeError(`lane.${call}() is for between scenarios. In one, use scenario.service().`);
    this.#requireIdle(call, 'startDatabasesAndQueues');
    const { fleet, registry } = this.#parts;
    await fleet.switch(registry.pick<Service>({ name, section: 'services' }).resource, call === 'startService');
  }

  #requireIdle(call: string, stage: Stage = 'takeBaseline'): void {
    this.#requireNotStopped(call);
    this.#startUp.requireDone(stage, call);
    if (this.#running) {
      throw new ColdframeError(
        'A lane runs one scenario at a time, and the last has not ended. Await scenario.end(), or start a second lane.',
      );
    }
  }

  #requireNotStopped(call: string): void {
    if (this.#stopping) throw new ColdframeError(`lane.${call}() was called on a lane that has stopped.`);
  }
}
