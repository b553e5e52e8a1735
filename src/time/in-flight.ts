import { endsWithin } from './deadline.ts';

/** Counts work that has begun and not ended, so that a reset can let it finish. */
export class InFlight {
  readonly #open = new Set<Promise<void>>();

  get size(): number {
    return this.#open.size;
  }

  /** Call the result when the work ends. Calling it twice is harmless. */
  begin(): () => void {
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.#open.add(ended);
    return () => {
      this.#open.delete(ended);
      end();
    };
  }

  /** Whether everything ended in time, including work that began meanwhile. */
  async drain(milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds;
    while (this.#open.size > 0) {
      const left = deadline - performance.now();
      if (left <= 0 || !(await endsWithin(left, Promise.all(this.#open)))) return false;
    }
    return true;
  }
}
