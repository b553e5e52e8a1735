import { attemptTogether } from '../../errors/attempt-all.ts';
import type { Resource } from '../../resource/resource.ts';

/** The mocks, databases and brokers that are running, and their way back to how they started. */
export class Running {
  /** With their fingerprint from before any service ran. */
  readonly #prints = new Map<Resource, string | undefined>();
  /** Those whose baseline holds a start-up's writes, and that have no way back. */
  readonly #writtenTo = new WeakSet<Resource>();

  has(resource: Resource): boolean {
    return this.#prints.has(resource);
  }

  isWrittenTo(resource: Resource): boolean {
    return this.#writtenTo.has(resource);
  }

  /** It must be as `start` left it. */
  async add(resource: Resource): Promise<void> {
    this.#prints.set(resource, await printOf(resource));
  }

  delete(resource: Resource): void {
    this.#prints.delete(resource);
  }

  noteWrites(): Promise<void> {
    return attemptTogether([...this.#prints.keys()].map((resource) => () => this.#noteWrites(resource)));
  }

  /** Whether it is now as `start` left it. Its services must be stopped. */
  async putBack(resource: Resource, hasBaseline: boolean): Promise<boolean> {
    await resource.settle?.();
    if (hasBaseline) await resource.reset?.();
    else await this.#noteWrites(resource);
    if (this.isWrittenTo(resource) || resource.hasDied) return false;
    await resource.rebuild?.();
    await this.add(resource);
    return true;
  }

  async #noteWrites(resource: Resource): Promise<void> {
    if (!resource.baseline || resource.rebuild) return;
    const print = await printOf(resource);
    if (print === undefined || print !== this.#prints.get(resource)) this.#writtenTo.add(resource);
  }
}

async function printOf(resource: Resource): Promise<string | undefined> {
  return resource.rebuild ? undefined : resource.fingerprint?.();
}
