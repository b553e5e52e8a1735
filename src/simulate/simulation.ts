import { setMaxListeners } from 'node:events';
import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises';
import type { Behaviour } from '../actions/behaviour.ts';
import type { Role } from '../actions/role.ts';
import type { Lane } from '../lane/lane.ts';
import { Scope } from '../match/index.ts';
import { seededRandom } from '../random/seeded-random.ts';
import { callerScenario } from '../scenario/caller-scenario.ts';
import { endsWithin, startTimer, unlessAborted } from '../time/deadline.ts';
import { deal, pickByWeight, simulatedClient } from './chance.ts';
import { ClientMeter } from './client-meter.ts';
import { Tally } from './tally.ts';

const USUAL_PAUSE = [500, 1500] as const;

export interface SimulationPlan {
  readonly behaviours: readonly Behaviour[];
  readonly clients: number;
  readonly seed: string;
  /** In milliseconds. */
  readonly duration: number;
  /** How many choices each client makes at most. */
  readonly count?: number;
}

/** Clients that each do one thing at a time, side by side. */
export class Simulation {
  readonly tally = new Tally();
  readonly #plan: SimulationPlan;
  readonly #lane: Lane;
  readonly #names = new Scope();
  readonly #stop = new AbortController();
  readonly #unfinished = new Set<() => Promise<unknown>>();
  #choicesOwed = 0;

  constructor(plan: SimulationPlan, lane: Lane) {
    this.#plan = plan;
    this.#lane = lane;
    setMaxListeners(0, this.#stop.signal);
  }

  get activeClients(): number {
    return this.#unfinished.size;
  }

  /** Whether time ran out before the clients had made `count` choices. */
  get fellShort(): boolean {
    return this.#plan.count !== undefined && this.#choicesOwed > 0;
  }

  /** No new choice is made. Those under way finish, so that every call that was sent is counted with its answer. */
  stop(): void {
    this.#stop.abort();
  }

  /** Returns the number of clients that did not finish in time after the stop. */
  async run(): Promise<number> {
    const { behaviours, clients, duration } = this.#plan;
    const { request, wait } = this.#lane.config.settings.timeouts;
    const timer = startTimer(duration, () => this.stop());
    const all = Promise.all(deal(behaviours, clients).map((behaviour, index) => this.#live(behaviour, index + 1)));
    await unlessAborted(this.#stop.signal, all).catch(() => {});
    clearTimeout(timer);
    if (await endsWithin(2 * request + wait, all)) return 0;
    const stuck = [...this.#unfinished];
    await endsWithin(request, Promise.all(stuck.map((cleanUp) => cleanUp())));
    return stuck.length;
  }

  async #live(behaviour: Behaviour, number: number): Promise<void> {
    const { seed, count = Number.POSITIVE_INFINITY } = this.#plan;
    const { name, pause: [least, most] = USUAL_PAUSE } = behaviour;
    const scenario = callerScenario(`${name} ${number}`, 'a simulation', this.#lane);
    const meter = new ClientMeter(scenario, this.tally);
    scenario.meter = meter;
    const client = simulatedClient(seed, number, (text) => this.#names.unique(text));
    // A stream each, so that a change to the pauses or to what a choice draws leaves the choices as they were.
    const drawChoice = seededRandom(`${seed}:${number}:choices`);
    const drawPause = seededRandom(`${seed}:${number}:pauses`);
    const cleanUp = (): Promise<unknown> => meter.turn(name, () => scenario.cleanUps.run());
    this.#unfinished.add(cleanUp);

    let role: Role;
    const start = (): unknown => {
      role = scenario.actor(scenario.name).as(behaviour.role);
      return behaviour.start?.(role, client);
    };
    let isDone = false;
    const choose = (): unknown => {
      const open = behaviour.choices.filter((choice) => choice.when?.(role) ?? true);
      const choice = pickByWeight(open, drawChoice());
      isDone = choice === undefined;
      return choice?.run(role, client);
    };
    this.#choicesOwed++;
    // They arrive spread over one pause, and not all in the same moment.
    if ((await this.#rest(drawPause() * most)) && !(await meter.turn(name, start))) isDone = true;
    let made = 0;
    for (; made < count && !isDone && (await this.#rest(least + drawPause() * (most - least))); made++) {
      await meter.turn(name, choose);
    }
    if (isDone || made === count) this.#choicesOwed--;
    await cleanUp();
    this.#unfinished.delete(cleanUp);
  }

  /** Whether to go on. Even with no pause it yields, or a choice that never waits would starve the timers. */
  async #rest(milliseconds: number): Promise<boolean> {
    const { signal } = this.#stop;
    await (milliseconds < 1 ? nextTick() : sleep(milliseconds, undefined, { signal }).catch(() => {}));
    return !signal.aborted;
  }
}
