import { ColdframeError } from '../../../../errors/coldframe-error.ts';

/** Reads the fields of one message in turn. */
export class Fields {
  readonly #body: Buffer;
  #at = 0;

  constructor(body: Buffer) {
    this.#body = body;
  }

  int16(): number {
    return this.#take(2).readInt16BE();
  }

  int32(): number {
    return this.#take(4).readInt32BE();
  }

  oid(): number {
    return this.#take(4).readUInt32BE();
  }

  letter(): string {
    return this.#take(1).toString('latin1');
  }

  text(): string {
    const bytes = this.#take(this.#body.indexOf(0, this.#at) + 1 - this.#at || -1);
    return bytes.toString('utf8', 0, bytes.length - 1);
  }

  value(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.#take(length);
  }

  list<T>(read: () => T): T[] {
    return Array.from({ length: this.#take(2).readUInt16BE() }, read);
  }

  #take(size: number): Buffer {
    if (size < 0 || this.#at + size > this.#body.length) throw new ColdframeError('A message ends too early.');
    this.#at += size;
    return this.#body.subarray(this.#at - size, this.#at);
  }
}

export function int16(number: number): Buffer {
  return int32(number).subarray(2);
}

export function int32(number: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(number | 0);
  return bytes;
}

export function text(string: string): Buffer {
  return Buffer.from(`${string}\0`);
}

export function message(type: string, fields: readonly Buffer[] = []): Buffer {
  const body = Buffer.concat(fields);
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}
