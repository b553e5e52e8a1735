import { mapTexts, type Query, type Request } from '../snapshot/format.ts';
import {
  distanceFrom,
  identityOf,
  isUuid,
  mayBeGenerated,
  TOLERANCE,
  textsOf,
  VALUE,
  valuesIn,
} from '../snapshot/generated.ts';
import { microsecondsOf, shiftTime } from '../snapshot/times.ts';

export interface Asked extends Request {
  /** When it came, in milliseconds since 1970. */
  readonly clock: number;
}

type Pair = readonly [recorded: string, actual: string];

/** Compares requests with recorded ones, and remembers which new id or time stands for which recorded one. */
export class Bindings {
  readonly #constants: ReadonlySet<string>;
  /** UUIDs that cannot be new: those in the recording, and those that stand for one already. */
  readonly #taken: Set<string>;
  readonly #uuids = new Map<string, string>();
  readonly #shifts = new Map<string, bigint>();
  readonly #timePairs = new Set<string>();

  constructor(recording: unknown, constants: ReadonlySet<string>) {
    this.#constants = constants;
    this.#taken = new Set(valuesIn(JSON.stringify(recording)).map(identityOf));
  }

  matches(recorded: Query, asked: Asked): boolean {
    return this.#pairs(recorded, asked) !== undefined;
  }

  /** Takes the request as the recorded one, and gives the answer with this run's values. */
  accept(recorded: Query, asked: Asked): Query {
    for (const [old, fresh] of this.#pairs(recorded, asked) ?? []) {
      if (isUuid(old)) {
        this.#uuids.set(identityOf(old), identityOf(fresh));
        this.#taken.add(identityOf(fresh));
        continue;
      }
      this.#timePairs.add(`${identityOf(old)} ${identityOf(fresh)}`);
      // A column without a time zone drops the zone that it was sent.
      for (const ignoreZone of [true, false]) {
        const [from = 0n, to = 0n] = [old, fresh].map((time) => microsecondsOf(time, { ignoreZone }));
        this.#shifts.set(String(from), to - from);
      }
    }
    return this.substitute(recorded);
  }

  substitute<T>(data: T): T {
    if (this.#uuids.size + this.#shifts.size === 0) return data;
    const replace = (value: string): string => {
      const shift = this.#shifts.get(identityOf(value));
      if (shift) return shiftTime(value, shift);
      const uuid = this.#uuids.get(identityOf(value));
      return (/[A-F]/.test(value) ? uuid?.toUpperCase() : uuid) ?? value;
    };
    return mapTexts(data, (text) => text.replace(VALUE, replace));
  }

  /** The generated values, each with its new one. Undefined when the two requests differ in anything else. */
  #pairs(recorded: Query, asked: Asked): Pair[] | undefined {
    if (!isSentAlike(recorded, asked)) return undefined;
    const [olds, news] = [textsOf(recorded), textsOf(asked)];
    if (olds.length !== news.length) return undefined;
    if (!recorded.generated) return olds.every((text, index) => text === news[index]) ? [] : undefined;
    const pairs: Pair[] = [];
    for (const [index, text] of olds.entries()) {
      const [oldParts = [], newParts = []] = [text?.split(VALUE), news[index]?.split(VALUE)];
      if (oldParts.length !== newParts.length) return undefined;
      for (const [place, old] of oldParts.entries()) {
        const fresh = newParts[place] ?? '';
        const rule = place % 2 === 1 ? recorded.generated[old] : undefined;
        if (rule === undefined ? old !== fresh : !this.#mayStandFor([old, fresh], rule, asked.clock, pairs))
          return undefined;
        if (rule !== undefined) pairs.push([old, fresh]);
      }
    }
    return pairs;
  }

  #mayStandFor([old, fresh]: Pair, rule: 'uuid' | number, clock: number, earlier: readonly Pair[]): boolean {
    if (isUuid(old) !== isUuid(fresh)) return false;
    const [from, to] = [identityOf(old), identityOf(fresh)];
    if (rule !== 'uuid') {
      if (from === to || this.#timePairs.has(`${from} ${to}`)) return true;
      return Math.abs(distanceFrom(clock, fresh) - rule) <= TOLERANCE && mayBeGenerated(fresh, clock, this.#constants);
    }
    if (earlier.some((pair) => (identityOf(pair[0]) === from) !== (identityOf(pair[1]) === to))) return false;
    if (this.#uuids.has(from)) return this.#uuids.get(from) === to;
    return from === to || (!this.#taken.has(to) && mayBeGenerated(fresh, clock, this.#constants));
  }
}

/** A read gives the same inside a transaction and outside. A write does not mean the same. */
function isSentAlike(recorded: Query, asked: Request): boolean {
  const hasFailed = ({ during }: Request): boolean => during === 'failed transaction';
  return (
    recorded.by === asked.by &&
    (recorded.kind === 'write' ? recorded.during === asked.during : hasFailed(recorded) === hasFailed(asked)) &&
    String(recorded.parameterFormats) === String(asked.parameterFormats) &&
    String(recorded.resultFormats) === String(asked.resultFormats)
  );
}
