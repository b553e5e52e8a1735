import type { Config, Section } from '../config/config.ts';
import { attemptInTurn, attemptTogether, throwAll } from '../errors/attempt-all.ts';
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
import { openLinks } from './links.ts';
import { Resetter } from './resetter.ts';
import { referenceValues } from './resolve-reference.ts';
import { watchRunDeadline } from './run-deadline.ts';
import { tearDown } from './tear-down.ts';
import { warmUpDuring } from './warm-up.ts';

const STAGES = ['startMocks', 'startDatabasesAndQueues', 'startServices', 'takeBaseline'] as const;

/** One whole system under test: its own mocks, databases, brokers and services, on its own ports. */
export class Lane {
  readonly #parts: LaneParts;
  readonly #resetter: Resetter;
  #stagesDone = 0;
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
    return this.#stage('startMocks', () => this.#each(['mocks'], (resource) => this.#start(resource)));
  }

  /** Starts them side by side, migrated, with fixtures loaded and topics subscribed; then your own resources. */
  startDatabasesAndQueues(): Promise<void> {
    return this.#stage('startDatabasesAndQueues', async () => {
      await attemptTogether([
        () => this.#each(['databases', 'queues'], (resource) => this.#start(resource)),
        () => this.#parts.fleet.provision(),
      ]);
      for (const { resource } of this.#parts.registry.list('resources')) await this.#start(resource);
      await openLinks(this.#parts.registry);
    });
  }

  /** Starts each service once those it depends on are ready. */
  startServices(): Promise<void> {
    return this.#stage('startServices', () => warmUpDuring(this.#resetter.startServices()));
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
    return this.#stage('takeBaseline', async () => {
      await this.#parts.keeper?.beforeBaseline();
      await this.#resetter.takeBaseline();
      this.#parts.keeper?.afterBaseline();
    });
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
  async #stage(stage: (typeof STAGES)[number], work: () => Promise<void>): Promise<void> {
    // BeforeAll runs again on a lane that is up already.
    if (this.#parts.keeper && this.#stagesDone === STAGES.length) return;
    try {
      if (this.#stopping) throw new ColdframeError(`lane.${stage}() was called on a lane that has stopped.`);
      if (STAGES[this.#stagesDone] !== stage) {
        throw new ColdframeError(
          `lane.${stage}() came out of turn. Await each of these once, in this order: ${STAGES.join(', ')}.`,
        );
      }
      const began = performance.now();
      await (this.#parts.keeper?.stage(work) ?? work());
      this.#timings.startUp = { ...this.#timings.startUp, [stage]: performance.now() - began };
      this.#stagesDone++;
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

  #start(resource: Resource): Promise<void> {
    return this.#parts.keeper?.start(resource) ?? resource.start();
  }

  async #switchService(call: 'startService' | 'stopService', name: string): Promise<void> {
    if (this.#running)
      throw new ColdframeError(`lane.${call}() is for between scenarios. In one, use scenario.service().`);
    this.#requireIdle(call, STAGES.indexOf('startServices'));
    const { fleet, registry } = this.#parts;
    await fleet.switch(registry.pick<Service>({ name, section: 'services' }).resource, call === 'startService');
  }

  #requireIdle(call: string, stagesNeeded: number = STAGES.length): void {
    if (this.#stopping) throw new ColdframeError(`lane.${call}() was called on a lane that has stopped.`);
    if (this.#stagesDone < stagesNeeded)
      throw new ColdframeError(`lane.${call}() came before lane.${STAGES[this.#stagesDone]}().`);
    if (this.#running) {
      throw new ColdframeError(
        'A lane runs one scenario at a time, and the last has not ended. Await scenario.end(), or start a second lane.',
      );
    }
  }

  #each(sections: Section[], act: (resource: Resource) => Promise<void>): Promise<void> {
    return attemptTogether(
      this.#parts.registry.list(...sections).map(
        ({ resource }) =>
          () =>
            act(resource),
      ),
    );
  }
}
