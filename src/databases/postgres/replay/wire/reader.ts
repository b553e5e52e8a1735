import { ColdframeError } from '../../../../errors/coldframe-error.ts';

/** PostgreSQL's own limits. */
const LONGEST_MESSAGE = 2 ** 30;
const LONGEST_OPENING = 10_000;

export interface Message {
  /** One letter. Empty for those that open a connection, which have none. */
  readonly type: string;
  readonly body: Buffer;
  /** As it came, with its header. */
  readonly bytes: Buffer;
}

/** Cuts a stream into messages, wherever its chunks happen to end. */
export class WireReader {
  #chunks: Buffer[] = [];
  #size = 0;

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
  }

  /** Undefined until the next message is whole. */
  next({ isOpening = false } = {}): Message | undefined {
    const lengthAt = isOpening ? 0 : 1;
    if (this.#size < lengthAt + 4) return undefined;
    const length = this.#front(lengthAt + 4).readInt32BE(lengthAt);
    if (length < (isOpening ? 8 : 4) || length > (isOpening ? LONGEST_OPENING : LONGEST_MESSAGE)) {
      throw new ColdframeError(`This is not PostgreSQL's protocol: a message claims a length of ${length}.`);
    }
    const end = lengthAt + length;
    if (this.#size < end) return undefined;
    const front = this.#front(end);
    if (front.length > end) this.#chunks[0] = front.subarray(end);
    else this.#chunks.shift();
    this.#size -= end;
    const bytes = front.subarray(0, end);
    return { type: bytes.toString('latin1', 0, lengthAt), body: bytes.subarray(lengthAt + 4), bytes };
  }

  /** Joins chunks only once enough have come, so that a long message is not copied over and over. */
  #front(size: number): Buffer {
    const [first] = this.#chunks;
    if (first && first.length >= size) return first;
    const joined = Buffer.concat(this.#chunks);
    this.#chunks = [joined];
    return joined;
  }
}
