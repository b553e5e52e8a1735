import type { Reader } from '../../network/address.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { placementOf, reachServer, superviseServer } from '../../resource/server.ts';
import type { Output } from '../../runtimes/output.ts';
import type { Probe } from '../../runtimes/readiness/check.ts';
import type { Supervisor } from '../../runtimes/supervisor.ts';
import type { BrokerOptions, Driver, Place } from './driver.ts';
import { addressOf, ownPlace, usersPlace } from './place.ts';

/** A broker's server, whether it is a process, a container or one that the user has. */
export class BrokerHost {
  readonly placement: ReturnType<typeof placementOf>;
  readonly #driver: Driver;
  readonly #options: BrokerOptions;
  readonly #context: ResourceContext;
  #supervisor: Supervisor | undefined;

  constructor(driver: Driver, options: BrokerOptions, context: ResourceContext) {
    this.placement = placementOf(options, context);
    this.#driver = driver;
    this.#options = options;
    this.#context = context;
    if (options.url === undefined) return;
    // Refuses a URL of the wrong form.
    this.place('tester');
    if (!driver.keepsLanesApart) {
      context.refuseParallel('url', `lanes would see each other's messages on one ${driver.product} server`);
    }
  }

  /** That of the present instance of a server of ours. */
  get output(): Output | undefined {
    return this.#supervisor?.output;
  }

  /** Returns when it answers. */
  async start(): Promise<void> {
    if (this.placement === 'url') return this.#reach();
    const recipe = { ...this.#driver.recipe, ready: () => this.#probe() };
    this.#supervisor = superviseServer(recipe, this.#options, this.#context);
    await this.#supervisor.runtime.provision();
    await this.#supervisor.start({ fresh: true });
  }

  /** The connection to it was lost. Its exit may be noticed only after the scenario, and is no second failure. */
  expectExit(): void {
    if (this.#supervisor) this.#supervisor.mayExit = true;
  }

  /** A server of ours keeps its data. */
  async restart(): Promise<void> {
    const supervisor = this.#supervisor;
    if (!supervisor) return this.#reach();
    await supervisor.kill();
    supervisor.mayExit = false;
    await supervisor.start({ fresh: false });
  }

  async stop(): Promise<void> {
    await this.#supervisor?.dispose();
  }

  place(reader: Reader): Place {
    if (this.#supervisor) return ownPlace(this.#supervisor.runtime.address(reader), this.#driver);
    return usersPlace(this.#options.url ?? '', this.#driver, reader, this.#context);
  }

  #reach(): Promise<void> {
    return reachServer([this.#probe()], this.#context, this.#options.ready?.timeout);
  }

  #probe(): Probe {
    const place = this.place('tester');
    return {
      waitingFor: `an answer from ${this.#driver.product} at ${addressOf(place)}`,
      attempt: (signal) => this.#driver.greet(place, signal),
    };
  }
}
