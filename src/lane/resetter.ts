import { attemptTogether, throwAll } from '../errors/attempt-all.ts';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import type { Resource, ScenarioIdentity } from '../resource/resource.ts';
import { CrashError } from '../runtimes/supervisor.ts';
import type { LaneParts } from './assemble.ts';

/** A delivery may cause a call, which may cause a delivery. Past this, the system is simply never still. */
const MOST_SETTLING_ROUNDS = 5;

/** Takes a lane's baseline, and goes back to it. */
export class Resetter {
  /** Crashes that no scenario could be failed for. They fail the run at its end. */
  readonly lateCrashes: Error[] = [];
  readonly #parts: LaneParts;
  #resources: readonly Resource[];
  #fingerprintsBeforeServices: (string | undefined)[] = [];
  #startWrites = false;

  constructor(parts: LaneParts) {
    this.#parts = parts;
    this.#resources = parts.registry.list('mocks', 'databases', 'queues', 'resources').map(({ resource }) => resource);
  }

  async settle({ isRightAfterReset = false } = {}): Promise<void> {
    for (let round = 0; round < MOST_SETTLING_ROUNDS; round++) {
      const waited: unknown[] = [];
      const skipsStill = isRightAfterReset && round === 0;
      await this.#each(async (resource) => {
        if (!(skipsStill && resource.isStillAfterReset)) waited.push(await resource.settle?.());
      });
      if (!waited.includes(true)) return;
    }
  }

  verify(): Promise<void> {
    return this.#each((resource) => resource.verify?.());
  }

  async beginScenario(scenario: ScenarioIdentity): Promise<void> {
    const { journal } = this.#parts;
    const tell = (): Promise<void> =>
      this.#each((resource) => resource.beginScenario?.(scenario)).catch((error: Error) => journal.fail(error));
    await tell();
    if (journal.signal.aborted || !this.#resources.some(({ needsRebuild }) => needsRebuild)) return;
    await this.reset('a reset');
    await tell();
  }

  endScenario(outcome: { readonly passed: boolean }): Promise<void> {
    return this.#each((resource) => resource.endScenario?.(outcome));
  }

  async startServices(): Promise<void> {
    for (const { declaration, resource } of this.#parts.registry.list('mocks', 'databases', 'queues', 'resources')) {
      if (!resource.unavailable) continue;
      this.#parts.notice(`Scenarios that need "${declaration.name}" are skipped. ${resource.unavailable}`);
      this.#parts.fleet.doWithout(declaration.name, resource.unavailable);
    }
    this.#resources = this.#resources.filter(({ unavailable }) => !unavailable);
    if (this.#parts.fleet.hasRestarts) this.#fingerprintsBeforeServices = await this.#fingerprints();
    await this.#bringUp({ reset: false });
  }

  async takeBaseline(): Promise<void> {
    const { fleet, keeper } = this.#parts;
    this.#startWrites = fleet.hasRestarts && (await this.#hasChangedSinceBeforeServices());
    await this.#each((resource) => (keeper?.keepsBaseline(resource) ? resource.reset?.() : resource.baseline?.()));
    // Later scenarios see the baseline plus what a restart or a reset writes, so the first must see that too.
    if (this.#startWrites || fleet.hasSoftResets) await this.reset('start-up');
  }

  /** `after` names what came before, for telling of whatever went wrong since it ended. */
  async reset(after: string): Promise<void> {
    await this.settle();
    await this.#parts.fleet.takeDownUsed({ all: this.#resources.some(({ hasDied }) => hasDied) });
    // A service may publish or call as it shuts down.
    if (this.#parts.fleet.hasRestarts) await this.settle();
    this.collectLateFaults(after);
    await this.#each((resource) => resource.reset?.());
    if (this.#resources.some(({ needsRebuild }) => needsRebuild)) await this.#rebuild(after);
    await this.#bringUp({ reset: true });
  }

  collectLateFaults(after: string): void {
    const { journal, notice } = this.#parts;
    for (const fault of journal.faults) {
      const text = `After ${after} had ended:\n${indent(fault.message)}`;
      if (fault instanceof CrashError) this.lateCrashes.push(new ColdframeError(text));
      else notice(text);
    }
    journal.clear();
  }

  /** Repeats the start-up on rebuilt resources, since the baseline holds what the services did to them then. */
  async #rebuild(after: string): Promise<void> {
    const { fleet } = this.#parts;
    await fleet.takeDownAll();
    await this.settle();
    this.collectLateFaults(after);
    await this.#each((resource) => (resource.rebuild ? resource.rebuild() : resource.reset?.()));
    await this.#bringUp({ reset: false });
    await this.#each((resource) => resource.rebuild && resource.baseline?.());
    // The others have now had the start-up's writes twice.
    const others = this.#resources.filter(({ baseline, rebuild }) => baseline && !rebuild);
    if (!this.#startWrites && others.length === 0) return;
    await fleet.takeDownUsed();
    await this.settle();
    await this.#each((resource) => resource.reset?.());
  }

  async #bringUp(options: { reset: boolean }): Promise<void> {
    const { fleet, journal } = this.#parts;
    const errors: unknown[] = [];
    try {
      const hasActed = await fleet.bringUp(options);
      await this.settle({ isRightAfterReset: options.reset && !hasActed });
    } catch (error) {
      errors.push(error);
    }
    // A start-up call that no handler answered is often why a service did not start.
    errors.push(
      ...journal.faults.map(({ message }) => new ColdframeError(`While the services started:\n${indent(message)}`)),
    );
    journal.clear();
    throwAll(errors);
  }

  async #hasChangedSinceBeforeServices(): Promise<boolean> {
    const now = await this.#fingerprints();
    return now.some((print, index) => print === undefined || print !== this.#fingerprintsBeforeServices[index]);
  }

  #fingerprints(): Promise<(string | undefined)[]> {
    return Promise.all(this.#resources.filter(({ baseline }) => baseline).map((resource) => resource.fingerprint?.()));
  }

  #each(act: (resource: Resource) => unknown): Promise<void> {
    return attemptTogether(this.#resources.map((resource) => () => act(resource)));
  }
}
