import { attemptTogether, throwAll } from '../errors/attempt-all.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Service } from '../services/service.ts';
import { softReset } from '../services/soft-reset.ts';
import { inOrder, reversed, type StartOrder, startOrder } from './start-order.ts';

const MOST_PASSES = 4;

/** A lane's services, started and stopped in the order of their dependencies. */
export class Fleet {
  readonly #services: readonly Service[];
  readonly #order: StartOrder;
  /** Those that are where a scenario expects them to be: ready, or for a job, done. */
  readonly #up = new Set<Service>();
  /** What the user's code has put in the place of `autostart`. */
  readonly #switched = new Map<Service, boolean>();
  /** Those that an earlier fleet has provisioned. */
  readonly #inherited = new Set<Service>();

  constructor(services: readonly Service[], everyName: readonly string[]) {
    this.#services = services;
    this.#order = startOrder(services, everyName);
  }

  get hasRestarts(): boolean {
    return this.#services.some(restartsEveryTime);
  }

  get hasSoftResets(): boolean {
    return this.#services.some(({ options }) => options.reset);
  }

  provision(): Promise<void> {
    const added = this.#services.filter((service) => !this.#inherited.has(service));
    return attemptTogether(added.map((service) => () => service.provision()));
  }

  /** For `coldframe watch`, which replaces some services. Those that both fleets have carry on as they are. */
  handOverTo(next: Fleet): Fleet {
    for (const service of next.#services.filter((each) => this.#services.includes(each))) {
      next.#inherited.add(service);
      next.#switched.set(service, this.#shouldRun(service));
      if (this.#up.has(service)) next.#up.add(service);
    }
    return next;
  }

  /** Marks the services that need this missing resource, directly or through each other. */
  doWithout(name: string, reason: string): void {
    for (const service of this.#services) {
      const needs = [...(service.options.depends_on ?? []), ...service.plan.references.map(({ resource }) => resource)];
      if (service.unavailable || !needs.includes(name)) continue;
      service.unavailable = `"${service.name}" needs "${name}". ${reason}`;
      this.doWithout(service.name, service.unavailable);
    }
  }

  /** Starts those that are not up. With `reset`, those that have a `reset` key get it. Returns whether it did either. */
  async bringUp({ reset }: { reset: boolean }): Promise<boolean> {
    let hasActed = false;
    await attemptTogether(
      inOrder(this.#order, async (service) => {
        if (!this.#shouldRun(service) || service.unavailable) return;
        hasActed ||= !this.#up.has(service) || (reset && service.options.reset !== undefined);
        if (!this.#up.has(service)) await service.start();
        this.#up.add(service);
        // Also after a start: what a reset writes must be there in every scenario alike.
        if (reset && service.options.reset) await softReset(service, service.context);
      }),
    );
    if (hasActed) await this.#followMovedPorts();
    return hasActed;
  }

  /** Stops those that must not carry over into the next scenario, and undoes what the last one did to them. */
  async takeDownUsed({ all = false } = {}): Promise<void> {
    await this.#inReverse(async (service) => {
      const { supervisor, plan } = service;
      if (!supervisor) return;
      plan.overrides = {};
      const mustRestart = (all || !supervisor.instance) && !service.isJob;
      try {
        if (restartsEveryTime(service) || mustRestart || service.isOutdated || !this.#shouldRun(service)) {
          this.#up.delete(service);
          await service.halt();
        }
      } finally {
        supervisor.mayExit = false;
      }
    });
  }

  /** Stops them all, so that the next `bringUp` repeats the start-up, one-off jobs included. */
  takeDownAll(): Promise<void> {
    return this.#inReverse(async (service) => {
      if (!service.supervisor) return;
      this.#up.delete(service);
      await service.halt();
    });
  }

  /** Starts or stops a service now, and has every later reset keep it so. */
  async switch(service: Service, on: boolean): Promise<void> {
    if (!service.supervisor) throw new ColdframeError(`"${service.name}" has a "url", so Coldframe cannot control it.`);
    if (on && this.#up.has(service) && service.supervisor.instance) return;
    this.#switched.set(service, false);
    this.#up.delete(service);
    await service.halt();
    if (!on) return;
    await service.start();
    this.#switched.set(service, true);
    this.#up.add(service);
  }

  stop(): Promise<void> {
    return this.#inReverse((service) => service.stop());
  }

  #shouldRun(service: Service): boolean {
    return this.#switched.get(service) ?? service.options.autostart;
  }

  /** A service that lost a race for a port has moved, and whoever was told its old one has to hear of it. */
  async #followMovedPorts(): Promise<void> {
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const outdated = this.#services.filter((service) => service.isOutdated);
      if (outdated.length === 0) return;
      for (const service of outdated) {
        await service.halt();
        await service.start();
      }
    }
    throw new ColdframeError('The services keep losing their ports to other programs.');
  }

  /** Every one is attempted, whatever became of its dependants. */
  async #inReverse(act: (service: Service) => Promise<void>): Promise<void> {
    const errors: unknown[] = [];
    await attemptTogether(
      inOrder(reversed(this.#order), (service) => act(service).catch((error) => void errors.push(error))),
    );
    throwAll(errors);
  }
}

function restartsEveryTime({ options }: Service): boolean {
  return options.stateful && !options.reset;
}
