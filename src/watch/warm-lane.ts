import { randomBytes } from 'node:crypto';
import { attemptTogether } from '../errors/attempt-all.ts';
import { assemble, contextFor, type LaneOptions, type LaneParts } from '../lane/assemble.ts';
import { createMember } from '../lane/create-member.ts';
import { Fleet } from '../lane/fleet.ts';
import type { LaneKeeper } from '../lane/keeper.ts';
import type { Lane } from '../lane/lane.ts';
import type { Member } from '../resource/registry.ts';
import type { Resource } from '../resource/resource.ts';
import { throwMasked } from '../secrets/variables.ts';
import type { Service } from '../services/service.ts';

/**
 * Hands one lane to run after run. After a change to a service or a database it repeats the start-up on the servers
 * that are running, since the baseline holds whatever the old code wrote as it started.
 */
export class WarmLane implements LaneKeeper {
  #parts: LaneParts | undefined;
  #lane: Lane | undefined;
  #create: ((parts: LaneParts) => Lane) | undefined;
  #hasBaseline = false;
  /** Services and databases whose files have changed. */
  readonly #changed = new Set<string>();
  /** Those that are running, with their fingerprint from before any service ran. */
  readonly #running = new Map<Resource, string | undefined>();
  /** Those whose baseline holds a start-up's writes, and that have no way back. */
  readonly #writtenTo = new WeakSet<Resource>();

  invalidate(names: readonly string[]): void {
    for (const name of names) this.#changed.add(name);
  }

  async open(options: LaneOptions, create: (parts: LaneParts) => Lane): Promise<Lane> {
    if (this.#lane && this.#hasBaseline && this.#changed.size === 0) return this.#lane;
    this.#create = create;
    this.#parts = await (this.#parts ? this.#rewind(this.#parts, options) : assemble(options)).catch(throwMasked);
    this.#changed.clear();
    this.#lane = create({ ...this.#parts, keeper: this });
    return this.#lane;
  }

  async start(resource: Resource): Promise<void> {
    if (this.#running.has(resource)) return;
    await resource.start();
    if (!resource.unavailable) this.#running.set(resource, await printOf(resource));
  }

  async beforeBaseline(): Promise<void> {
    await attemptTogether([...this.#running.keys()].map((resource) => () => this.#noteWrites(resource)));
  }

  afterBaseline(): void {
    this.#hasBaseline = true;
  }

  async stop(): Promise<void> {
    if (this.#parts) await this.#create?.(this.#parts).stop();
  }

  /** For the middle of a run, which cannot be stopped in order. */
  async abandon(): Promise<void> {
    await this.#parts?.janitor.sweep();
  }

  async #rewind(parts: LaneParts, options: LaneOptions): Promise<LaneParts> {
    const { registry, journal, config } = parts;
    const hadBaseline = this.#hasBaseline;
    this.#hasBaseline = false;
    await parts.fleet.stop();
    // A new run, as far as `prepare` and `build` can tell.
    const newRunId = randomBytes(6).toString('hex');
    const replace = async ({ declaration, resource, link }: Member): Promise<void> => {
      const isService = declaration.section === 'services';
      const runId = isService && !this.#changed.has(declaration.name) ? (resource as Service).context.runId : newRunId;
      this.#running.delete(resource);
      const member = await createMember({ ...contextFor(declaration, parts, options), runId }, options.kinds ?? {});
      registry.add(member);
      await link?.close();
      if (!isService) await resource.stop();
    };
    // The user's own resources may have been built on any of the others.
    for (const member of [...registry.list('services'), ...registry.list('resources').reverse()]) await replace(member);
    await attemptTogether(
      registry.list('mocks', 'databases', 'queues').map((member) => async () => {
        if (!(await this.#putBack(member, hadBaseline).catch(() => false))) await replace(member);
      }),
    );
    journal.clear();
    const services = registry.list('services').map(({ resource }) => resource as Service);
    const everyName = config.declarations.map(({ name }) => name);
    return { ...parts, fleet: new Fleet(services, everyName) };
  }

  /** Whether it is now as `start` left it. If not, a new one takes its place, whose start tells of any lasting trouble. */
  async #putBack({ declaration, resource }: Member, hasBaseline: boolean): Promise<boolean> {
    if (!this.#running.has(resource) || this.#changed.has(declaration.name)) return false;
    await resource.settle?.();
    if (hasBaseline) await resource.reset?.();
    else await this.#noteWrites(resource);
    if (this.#writtenTo.has(resource) || resource.hasDied) return false;
    await resource.rebuild?.();
    this.#running.set(resource, await printOf(resource));
    return true;
  }

  async #noteWrites(resource: Resource): Promise<void> {
    if (!resource.baseline || resource.rebuild) return;
    const print = await printOf(resource);
    if (print === undefined || print !== this.#running.get(resource)) this.#writtenTo.add(resource);
  }
}

async function printOf(resource: Resource): Promise<string | undefined> {
  return resource.rebuild ? undefined : resource.fingerprint?.();
}
