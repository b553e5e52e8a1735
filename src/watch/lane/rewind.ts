import type { Section } from '../../config/config.ts';
import { isDatabase } from '../../databases/database.ts';
import { attemptTogether } from '../../errors/attempt-all.ts';
import { contextFor, type LaneOptions, type LaneParts } from '../../lane/assemble.ts';
import { builtInKinds, createMember } from '../../lane/create-member.ts';
import { Fleet } from '../../lane/fleet.ts';
import { newId } from '../../random/new-id.ts';
import type { Member } from '../../resource/registry.ts';
import type { Resource } from '../../resource/resource.ts';
import type { Service } from '../../services/service.ts';
import { entangledWith } from './entangled.ts';
import type { Running } from './running.ts';

export interface Staleness {
  /** Services and databases whose files have changed. */
  readonly changed: ReadonlySet<string>;
  /** The user's modules were loaded anew, those that the lane imports among them. */
  readonly hasNewCode: boolean;
  /** BeforeAll does work of its own before the baseline, such as inserting rows, and will do it again. */
  readonly hasBusyHook: boolean;
  /** Whether the last start-up came to its end. */
  readonly hasBaseline: boolean;
}

/** Takes back the part of a start-up that a change bears on, on the servers that are running. */
export class Rewind {
  readonly #parts: LaneParts;
  readonly #options: LaneOptions;
  readonly #running: Running;
  readonly #stale: Staleness;
  /** A new run, as far as `prepare` and `build` can tell. */
  readonly #runId = newId();

  constructor(parts: LaneParts, options: LaneOptions, running: Running, stale: Staleness) {
    this.#parts = parts;
    this.#options = options;
    this.#running = running;
    this.#stale = stale;
  }

  /** Returns the fleet that is to start, and what was left out: that is at its old baseline, and keeps it. */
  async run(): Promise<{ fleet: Fleet; spared: ReadonlySet<Resource> }> {
    const { registry, journal, fleet } = this.#parts;
    const spared = await this.#stopServices();
    const renewed = (...sections: Section[]): Member[] =>
      registry.list(...sections).filter((member) => !spared.includes(member));
    for (const member of [...renewed('services'), ...renewed('resources').reverse()]) await this.#replace(member);
    await attemptTogether(renewed('mocks', 'databases', 'queues').map((member) => () => this.#renew(member)));
    journal.clear();
    return {
      fleet: fleet.handOverTo(this.#fleetOf(registry.list())),
      spared: new Set(spared.map(({ resource }) => resource)),
    };
  }

  /** Stops those that must start over, and returns the members that need not. */
  async #stopServices(): Promise<Member[]> {
    const { registry, fleet } = this.#parts;
    const { changed, hasNewCode, hasBusyHook, hasBaseline } = this.#stale;
    const members = registry.list();
    const entangled = entangledWith(
      members.filter(({ declaration, resource }) => changed.has(declaration.name) || resource.hasDied),
      members,
      (member) => this.#isInert(member),
    );
    const isWhole = !hasBaseline || hasNewCode || hasBusyHook;
    const spared = isWhole ? [] : members.filter((member) => !entangled.has(member));
    if (spared.length > 0) {
      await this.#fleetOf([...entangled]).stop();
      if (await this.#reset(spared).catch(() => false)) return spared;
    }
    await fleet.stop();
    return [];
  }

  /** As between two scenarios. False if that is not enough. */
  async #reset(members: readonly Member[]): Promise<boolean> {
    const resources = members.map(({ resource }) => resource).filter((resource) => this.#running.has(resource));
    await this.#parts.fleet.takeDownUsed();
    await attemptTogether(resources.map((resource) => () => resource.settle?.()));
    await attemptTogether(resources.map((resource) => () => resource.reset?.()));
    return !resources.some(({ needsRebuild }) => needsRebuild);
  }

  /** One that cannot be put back is replaced, and the start of the new one tells of any lasting trouble. */
  async #renew(member: Member): Promise<void> {
    if (!(await this.#putBack(member).catch(() => false))) await this.#replace(member);
  }

  async #putBack(member: Member): Promise<boolean> {
    const { changed, hasNewCode, hasBaseline } = this.#stale;
    const { declaration, resource } = member;
    if (hasNewCode && (declaration.section === 'mocks' || this.#isUsersKind(member))) return false;
    if (isDatabase(resource)) resource.fixtures.forget();
    if (this.#running.has(resource) && !changed.has(declaration.name))
      return this.#running.putBack(resource, hasBaseline);
    // It is started again, whether its files have changed or its last start failed.
    this.#running.delete(resource);
    return isDatabase(resource) && (await resource.unmigrate?.()) === true;
  }

  async #replace({ declaration, resource, link }: Member): Promise<void> {
    const parts = this.#parts;
    const isService = declaration.section === 'services';
    const isBuilt = isService && !this.#stale.changed.has(declaration.name);
    const runId = isBuilt ? (resource as Service).context.runId : this.#runId;
    this.#running.delete(resource);
    const context = { ...contextFor(declaration, parts, this.#options), runId };
    parts.registry.add(await createMember(context, this.#options.kinds ?? {}));
    await link?.close();
    if (!isService) await resource.stop();
  }

  /** It keeps its address, and passes nothing from one service to another. */
  #isInert(member: Member): boolean {
    const { declaration, resource } = member;
    return declaration.section === 'mocks' && !this.#isUsersKind(member) && !this.#running.isWrittenTo(resource);
  }

  #isUsersKind({ declaration: { section }, type }: Member): boolean {
    return section !== 'services' && (!(type in builtInKinds[section]) || type in (this.#options.kinds ?? {}));
  }

  #fleetOf(members: readonly Member[]): Fleet {
    const services = members.filter(({ declaration }) => declaration.section === 'services');
    return new Fleet(
      services.map(({ resource }) => resource as Service),
      this.#parts.config.declarations.map(({ name }) => name),
    );
  }
}
