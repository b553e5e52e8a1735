import type { Container } from 'dockerode';
import { attemptInTurn, attemptTogether } from '../../errors/attempt-all.ts';
import type { ContainerLaunch } from '../container-host.ts';
import { removeBelonging } from './belongings.ts';
import type { ContainerSource, PortBinding } from './berth.ts';
import type { Engine } from './engine/engine.ts';

interface Made {
  readonly container: Container;
  /** Two containers with the same one are alike until they run. */
  readonly recipe: string;
}

/** The containers that one entry of a lane has, one after another. */
export class Succession {
  readonly #engine: Engine;
  readonly #source: ContainerSource;
  readonly #name: string;
  #current: Made | undefined;
  /** Made ahead, and never started. */
  #spare: Made | undefined;
  readonly #retired: Container[] = [];
  #hasBegun = false;
  #makeSpare: (() => Promise<Made>) | undefined;
  #chores: Promise<void> = Promise.resolve();

  constructor(engine: Engine, source: ContainerSource, name: string) {
    this.#engine = engine;
    this.#source = source;
    this.#name = name;
  }

  /** The container to start. With `fresh` it has never run, and its private volumes are empty. */
  async next(launch: ContainerLaunch, ports: readonly PortBinding[], fresh: boolean): Promise<Container> {
    await this.#finishChores();
    const source = this.#source;
    const recipe = JSON.stringify([launch, ports]);
    const make = async (): Promise<Made> => ({ container: await source.create(launch, ports), recipe });
    const isReset = fresh && this.#hasBegun;
    this.#hasBegun = true;
    // What has been reset once is likely to be reset again.
    this.#makeSpare = isReset && source.canOverlap ? make : undefined;
    if (!fresh && this.#current?.recipe === recipe) return this.#current.container;

    this.#retireCurrent();
    if (!source.canOverlap) {
      await this.#removeRetired();
      for (const name of isReset ? source.privateVolumes() : []) {
        await removeBelonging(this.#engine, { kind: 'volume', id: name, name });
      }
    }
    if (this.#spare?.recipe === recipe) [this.#current, this.#spare] = [this.#spare, undefined];
    else if (fresh) this.retireSpare();
    this.#current ??= await make();
    return this.#current.container;
  }

  /** Removes the last container and makes the next, while this one's program starts up. The next call tells a failure. */
  beginChores(): void {
    const makeSpare = async (): Promise<void> => {
      // Should this fail, `next` tries again.
      this.#spare ??= await this.#makeSpare?.().catch(() => undefined);
    };
    this.#chores = attemptInTurn([() => this.#removeRetired(), makeSpare]);
    this.#chores.catch(() => {});
  }

  retireSpare(): void {
    if (this.#spare) this.#retired.push(this.#spare.container);
    this.#spare = undefined;
  }

  end(): Promise<void> {
    return attemptInTurn([
      () => this.#finishChores(),
      () => {
        this.#retireCurrent();
        this.retireSpare();
        return this.#removeRetired();
      },
    ]);
  }

  #retireCurrent(): void {
    if (this.#current) this.#retired.push(this.#current.container);
    this.#current = undefined;
  }

  #finishChores(): Promise<void> {
    const chores = this.#chores;
    this.#chores = Promise.resolve();
    return chores;
  }

  #removeRetired(): Promise<void> {
    const name = `of "${this.#name}"`;
    const remove = ({ id }: Container): Promise<void> => removeBelonging(this.#engine, { kind: 'container', id, name });
    return attemptTogether(this.#retired.splice(0).map((container) => () => remove(container)));
  }
}
