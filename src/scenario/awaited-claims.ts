import { ColdframeError } from '../errors/coldframe-error.ts';

/** `await` calls `then` on any promise that is not a plain one, which tells that someone wants the verdict. */
class NoticedPromise<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise;
  onAwait: (() => void) | undefined;

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = T, B = never>(
    fulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.onAwait?.();
    return super.then(fulfilled, rejected);
  }
}

/** A claim without its `await` would let its own scenario pass, and fail whichever one runs when its time is up. */
export class AwaitedClaims {
  readonly #unawaited = new Set<{ readonly name: string; readonly step: string | undefined }>();
  readonly #currentStep: () => string | undefined;

  constructor(currentStep: () => string | undefined) {
    this.#currentStep = currentStep;
  }

  watch<T>(name: string, verdict: Promise<T>): Promise<T> {
    const claim = { name, step: this.#currentStep() };
    const watched = new NoticedPromise<T>((resolve, reject) => void verdict.then(resolve, reject));
    watched.catch(() => {});
    this.#unawaited.add(claim);
    watched.onAwait = () => this.#unawaited.delete(claim);
    return watched;
  }

  /** Watches every `expect…` method of a handle that returns a promise. */
  watchAll<H extends object>(handle: H): H {
    for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(handle))) {
      if (!name.startsWith('expect')) continue;
      const method = Reflect.get(handle, name) as (...args: unknown[]) => unknown;
      const value = (...args: unknown[]): unknown => {
        const result = method.apply(handle, args);
        return result instanceof Promise ? this.watch(name, result) : result;
      };
      Object.defineProperty(handle, name, { value, configurable: true, writable: true });
    }
    return handle;
  }

  requireAllAwaited(): void {
    const problems = [...this.#unawaited].map(
      ({ name, step }) => `Nothing waited for ${name}()${step ? ` in the step "${step}"` : ''}. Put "await" before it.`,
    );
    if (problems.length > 0) throw new ColdframeError([...new Set(problems)].join('\n'));
  }
}
