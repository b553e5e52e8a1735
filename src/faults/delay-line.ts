import { Transform, type TransformCallback } from 'node:stream';
import { startTimer } from '../time/deadline.ts';

/** Past this, the sender is made to wait. */
const MOST_BYTES_HELD = 4 << 20;

/** Passes bytes on in order, each a set time after it arrived. The delays overlap, as those of a long cable do. */
export class DelayLine extends Transform {
  readonly #delay: () => number;
  readonly #held: { chunk: Buffer; arrivedAt: number }[] = [];
  #bytesHeld = 0;
  #timer: NodeJS.Timeout | undefined;
  #whenEmpty: TransformCallback | undefined;

  constructor(delay: () => number) {
    super();
    this.#delay = delay;
  }

  /** Passes on what is due. Call it when the delay has changed. */
  release(): void {
    clearTimeout(this.#timer);
    for (let next = this.#held[0]; next; next = this.#held[0]) {
      const wait = next.arrivedAt + this.#delay() - performance.now();
      if (wait > 0) {
        this.#timer = startTimer(Math.ceil(wait), () => this.release());
        return;
      }
      this.#held.shift();
      this.#bytesHeld -= next.chunk.length;
      this.push(next.chunk);
    }
    const resume = this.#whenEmpty;
    this.#whenEmpty = undefined;
    resume?.();
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    this.#held.push({ chunk, arrivedAt: performance.now() });
    this.#bytesHeld += chunk.length;
    const isFull = this.#bytesHeld > MOST_BYTES_HELD;
    if (isFull) this.#whenEmpty = done;
    this.release();
    if (!isFull) done();
  }

  override _flush(done: TransformCallback): void {
    this.#whenEmpty = done;
    this.release();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#timer);
    done(error);
  }
}
