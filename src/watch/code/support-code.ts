import { resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import type { ISupportCodeLibrary } from '@cucumber/cucumber/api';
import { displayPath } from '../../files/display-path.ts';
import type { WarmLane } from '../lane/warm-lane.ts';
import { packageOf } from './origin.ts';
import { ProcessState } from './process-state.ts';
import type { UserModules } from './user-modules.ts';

export type Load = (options: { readonly isFirst: boolean }) => Promise<ISupportCodeLibrary>;

/** Cucumber's types hide what its library holds. */
interface Definitions {
  readonly beforeTestRunHookDefinitions: readonly { readonly uri: string }[];
}

/** Loads the support code again and again in one process, so that the lane in it can stay up. */
export class SupportCode {
  readonly #load: Load;
  readonly #modules: UserModules;
  readonly #lane: WarmLane;
  readonly #process = new ProcessState();
  /** What Cucumber's configuration has imported. */
  readonly #readOnce: ReadonlySet<string>;
  /** Since the last load that succeeded. */
  readonly #changed = new Set<string>();
  /** Those that have, or once had, a BeforeAll. */
  readonly #startUpFiles = new Set<string>();
  #hasLoaded = false;
  #library: ISupportCodeLibrary | undefined;
  /** The environment as the last load left it. */
  #variables = '';

  /** Made after Cucumber's configuration has loaded, and before any support code. */
  constructor(load: Load, modules: UserModules, lane: WarmLane) {
    this.#load = load;
    this.#modules = modules;
    this.#lane = lane;
    this.#readOnce = modules.all;
  }

  /** Why only a new process would give what a cold run gives, once these files have changed. */
  obstacleTo(changed: readonly string[]): string | undefined {
    if (!this.#hasLoaded || (changed.length === 0 && this.#library)) return undefined;
    const configuring = changed.find((path) => this.#readOnce.has(path));
    return configuring ? `Cucumber's configuration imports ${displayPath(configuring)}` : this.#lastingTrace();
  }

  /** Tells the lane when it has to start over for the new code. */
  async after(changed: readonly string[]): Promise<ISupportCodeLibrary> {
    for (const path of changed) this.#changed.add(path);
    // Unchanged code is loaded anew too, for the sake of its variables, but not at the price of the lane.
    if (this.#library && this.#changed.size === 0 && (this.#lastingTrace() || !this.#sparesLane()))
      return this.#library;
    this.#library = undefined;
    const variables = this.#variables;
    let library: ISupportCodeLibrary | undefined;
    if (this.#sparesLane()) {
      library = await this.#loadAnew(this.#modules.loadedBy('coldframe'));
      // Only now is it known what the new code imports and sets.
      if (!this.#sparesLane() || this.#variables !== variables) library = undefined;
    }
    if (!library) {
      this.#lane.invalidateCode();
      library = await this.#loadAnew(new Set());
    }
    this.#changed.clear();
    this.#library = library;
    return library;
  }

  /** What the code that has run leaves in this process for good. */
  #lastingTrace(): string | undefined {
    const required = this.#modules.requiredAsEsm;
    const stuck = required.find((path) => packageOf(path) !== 'chai');
    if (stuck) return `${displayPath(stuck)} is an ES module that was loaded by require()`;
    // Code that imports chai gets a new copy. Code that requires it does not, which matters once it has been changed.
    const [trace] = this.#process.changes.filter((name) => required.length > 0 || !name.startsWith('chai.'));
    if (trace) return `the earlier code has changed ${trace}`;
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    return used > limit / 2 ? 'the earlier code takes up too much memory' : undefined;
  }

  /** Whether the change has nothing to do with BeforeAll, nor with what the lane imports: handlers, fixtures and kinds. */
  #sparesLane(): boolean {
    if (!this.#lane.canOutliveCode) return false;
    const support = this.#modules.loadedBy('single');
    if ([...this.#startUpFiles].some((path) => !support.has(path))) return false;
    const ofLane = [...this.#modules.loadedBy('coldframe')];
    if (ofLane.some((path) => this.#changed.has(path) || support.has(path))) return false;
    return ![...this.#modules.joinedTo(this.#startUpFiles)].some((path) => this.#changed.has(path));
  }

  async #loadAnew(kept: ReadonlySet<string>): Promise<ISupportCodeLibrary> {
    const isFirst = !this.#hasLoaded;
    this.#hasLoaded = true;
    if (!isFirst) this.#modules.forget(kept);
    this.#process.restoreVariables();
    const library = await this.#load({ isFirst });
    this.#variables = JSON.stringify(Object.entries(process.env).sort());
    for (const { uri } of (library as unknown as Definitions).beforeTestRunHookDefinitions)
      this.#startUpFiles.add(resolve(uri));
    return library;
  }
}
