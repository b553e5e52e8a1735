import { assemble, type LaneOptions, type LaneParts } from '../../lane/assemble.ts';
import type { LaneKeeper } from '../../lane/keeper.ts';
import type { Lane } from '../../lane/lane.ts';
import type { Resource } from '../../resource/resource.ts';
import { throwMasked } from '../../secrets/variables.ts';
import { Rewind } from './rewind.ts';
import { Running } from './running.ts';

/**
 * Hands one lane to run after run. After a change it repeats the start-up on the servers that are running, since the
 * baseline holds whatever the old code wrote as it started.
 */
export class WarmLane implements LaneKeeper {
  #parts: LaneParts | undefined;
  #lane: Lane | undefined;
  #create: ((parts: LaneParts) => Lane) | undefined;
  #running = new Running();
  #spared: ReadonlySet<Resource> = new Set();
  readonly #stale = { changed: new Set<string>(), hasNewCode: false, hasBusyHook: false, hasBaseline: false };
  #betweenStages: NodeJS.Immediate | undefined;
  #hasUsersKinds = false;
  /** All that decided the configuration, beside its files. */
  #openedWith = '';

  /** Whether it can serve new support code as it is, provided that the start-up is the same. */
  get canOutliveCode(): boolean {
    return this.#stale.hasBaseline && !this.#stale.hasNewCode && !this.#hasUsersKinds;
  }

  /** The files of these services and databases have changed. */
  invalidate(names: readonly string[]): void {
    for (const name of names) this.#stale.changed.add(name);
  }

  /** The hooks that start it, and the modules that it imports, are no longer those that it was made with. */
  invalidateCode(): void {
    this.#stale.hasNewCode = true;
  }

  async open(options: LaneOptions, create: (parts: LaneParts) => Lane): Promise<Lane> {
    const { changed, hasNewCode, hasBusyHook, hasBaseline } = this.#stale;
    if (this.#lane && hasBaseline && !hasNewCode && !hasBusyHook && changed.size === 0) return this.#lane;
    this.#create = create;
    this.#hasUsersKinds = Object.keys(options.kinds ?? {}).length > 0;
    this.#parts = await this.#partsFor(options).catch(throwMasked);
    changed.clear();
    Object.assign(this.#stale, { hasNewCode: false, hasBusyHook: false });
    this.#lane = create({ ...this.#parts, keeper: this });
    return this.#lane;
  }

  /** The event loop turns between two stages only if the hook waits for something of its own. */
  async stage(work: () => Promise<void>): Promise<void> {
    clearImmediate(this.#betweenStages);
    await work();
    if (this.#stale.hasBaseline) return;
    this.#betweenStages = setImmediate(() => {
      this.#stale.hasBusyHook = true;
    });
  }

  async start(resource: Resource): Promise<void> {
    if (this.#running.has(resource)) return;
    await resource.start();
    if (!resource.unavailable) await this.#running.add(resource);
  }

  beforeBaseline(): Promise<void> {
    return this.#running.noteWrites();
  }

  keepsBaseline(resource: Resource): boolean {
    return this.#spared.has(resource);
  }

  afterBaseline(): void {
    this.#stale.hasBaseline = true;
  }

  async stop(): Promise<void> {
    const parts = this.#parts;
    this.#parts = undefined;
    this.#running = new Running();
    if (parts) await this.#create?.(parts).stop();
  }

  /** For the middle of a run, which cannot be stopped in order. */
  async abandon(): Promise<void> {
    await this.#parts?.janitor.sweep();
  }

  async #partsFor(options: LaneOptions): Promise<LaneParts> {
    const stale = { ...this.#stale };
    this.#stale.hasBaseline = false;
    const openedWith = describe(options);
    if (stale.hasNewCode && openedWith !== this.#openedWith) await this.stop();
    if (!this.#parts) {
      this.#openedWith = openedWith;
      return assemble(options);
    }
    const { fleet, spared } = await new Rewind(this.#parts, options, this.#running, stale).run();
    this.#spared = spared;
    return { ...this.#parts, fleet };
  }
}

function describe({ config, environment, cwd, env = process.env }: LaneOptions): string {
  const variables = Object.entries(env).filter(([name]) => name !== 'COLDFRAME_RUN_ID');
  return JSON.stringify([config, environment, cwd, variables.sort()]);
}
