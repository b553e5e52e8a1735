import type { Type } from 'protobufjs';
import protojson from 'protobufjs/ext/protojson.js';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import type { Mode, Pattern } from '../match/index.ts';
import { toValue } from '../values/to-value.ts';
import type { Value } from '../values/value.ts';
import { adaptFieldPattern, adaptPattern } from './adapt-pattern.ts';
import { checkValue } from './check-value.ts';
import { fillDefaults } from './fill-defaults.ts';
import { locate } from './locate.ts';
import { nameOf } from './root.ts';
import { type Shape, shapeOfType } from './shape.ts';

/** Respells what users expect of decoded messages, and refuses what the schema rules out. */
export class Spelling {
  readonly name: string;
  protected readonly shape: Shape;

  constructor(name: string, shape: Shape) {
    this.name = name;
    this.shape = shape;
  }

  adaptPattern(pattern: Pattern, mode: Mode = 'matches', at = '$'): Pattern {
    return explained(`What is expected does not fit ${this.name}.`, () => {
      const { shape, path, field } = locate(this.shape, at);
      const adapt = (): Pattern => adaptPattern(shape, pattern, mode, path);
      return field ? adaptFieldPattern(field, pattern, adapt) : adapt();
    });
  }

  adaptPath(path: string): string {
    return explained(`The path ${path} does not fit ${this.name}.`, () => locate(this.shape, path).text);
  }

  /** For an array of these. */
  stream(): Spelling {
    return new Spelling(`a stream of ${this.name}`, { kind: 'list', item: this.shape });
  }
}

/** Converts between bytes and JSON, by the canonical proto3 mapping. */
export class MessageType extends Spelling {
  readonly #type: Type;

  constructor(type: Type) {
    super(nameOf(type), shapeOfType(type));
    this.#type = type;
  }

  /** Takes a `Value`, or what users' code holds: bigint, Date, bytes. */
  encode(message: unknown): Buffer {
    return explained(`The message is no valid ${this.name}.`, () => {
      const checked = protojson.fromJson(this.#type, checkValue(this.shape, toValue(message), []));
      return Buffer.from(this.#type.encode(checked).finish());
    });
  }

  /** Keys are in lowerCamelCase, 64-bit integers are strings, and fields at their default are there. */
  decode(bytes: Uint8Array): Value {
    return explained(`The bytes are no valid ${this.name}.`, () =>
      fillDefaults(this.shape, protojson.toJson(this.#type, this.#type.decode(bytes))),
    );
  }
}

function explained<T>(headline: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new ColdframeError(`${headline} ${messageOf(error)}`);
  }
}
