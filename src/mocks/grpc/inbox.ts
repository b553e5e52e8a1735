import { pastLimit } from '../../errors/past-limit.ts';
import type { Value } from '../../values/value.ts';

/** A call's request messages. They are taken off the wire as they come, whether or not a handler reads them. */
export class Inbox {
  readonly #unread: Value[] = [];
  readonly #signal: AbortSignal;
  readonly #mostUnread: number;
  #isComplete = false;
  #wake = (): void => {};

  constructor(signal: AbortSignal, mostUnread: number) {
    this.#mostUnread = mostUnread;
    this.#signal = signal;
    signal.addEventListener('abort', () => this.#wake());
  }

  /** Those that no handler has read. */
  get all(): readonly Value[] {
    return this.#unread;
  }

  add(message: Value): void {
    if (this.#unread.length >= this.#mostUnread) {
      throw pastLimit(`More than ${this.#mostUnread} messages lie unread.`, 'stream_messages');
    }
    this.#unread.push(message);
    this.#wake();
  }

  complete(): void {
    this.#isComplete = true;
    this.#wake();
  }

  /** Until there are so many, or the caller has no more. Throws once the call is over. */
  async wait(count = Number.POSITIVE_INFINITY): Promise<void> {
    while (this.#unread.length < count && !this.#isComplete) {
      this.#signal.throwIfAborted();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Copies, since the journal holds the same objects. */
  async *read(): AsyncGenerator<Value> {
    for (await this.wait(1); this.#unread.length > 0; await this.wait(1))
      yield structuredClone(this.#unread.shift() as Value);
  }
}
