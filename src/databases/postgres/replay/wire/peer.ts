import type { Duplex } from 'node:stream';
import { type Message, WireReader } from './reader.ts';

/** The other end of a connection, as messages. */
export class Peer {
  readonly #socket: Duplex;
  readonly #reader = new WireReader();
  #wake: (() => void) | undefined;

  constructor(socket: Duplex) {
    this.#socket = socket;
    socket.on('data', (chunk: Buffer) => {
      this.#reader.push(chunk);
      this.#wake?.();
    });
    socket.on('close', () => this.#wake?.());
    // A connection that breaks also closes, which is all that matters here.
    socket.on('error', () => {});
  }

  get isGone(): boolean {
    return this.#socket.destroyed;
  }

  /** Undefined once it has hung up. */
  async read(options?: { isOpening: boolean }): Promise<Message | undefined> {
    for (;;) {
      const message = this.#reader.next(options);
      if (message || this.isGone) return message;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** What is sent in one turn of the event loop leaves in one packet. */
  send(bytes: Buffer): void {
    if (!this.#socket.writable) return;
    if (!this.#socket.writableCorked) {
      this.#socket.cork();
      setImmediate(() => this.#socket.uncork());
    }
    this.#socket.write(bytes);
  }

  close(): void {
    this.#socket.end(() => this.#socket.destroy());
  }
}
