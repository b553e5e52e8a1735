import { isInteger, isNumeric, type Numeric, numberKey } from '../../values/number.ts';
import { isValueArray, isValueObject, type Value } from '../../values/value.ts';

const TINY = 1e-300;

/**
 * Ajv knows only doubles. So each number that a double would change is given to it as a stand-in: a double that is
 * whole if the number is, and equal to another only if the numbers are. That keeps `type` and `uniqueItems` right, and
 * the checks that need the value ask for the original.
 */
export class StandIns {
  readonly #byKey = new Map<string, number>();
  readonly #originals = new Map<number, Numeric>();

  replace(value: Value): Value {
    return mapNumbers(value, (number) => {
      const size = typeof number === 'number' ? Math.abs(number) : Number.POSITIVE_INFINITY;
      // Stand-ins come from outside this range.
      if (size === 0 || (size > TINY && size <= Number.MAX_SAFE_INTEGER)) return number;
      const count = this.#byKey.size + 1;
      const fresh = isInteger(number) ? 2 ** 60 + count * 256 : Number.MIN_VALUE * count;
      const standIn = this.#byKey.get(numberKey(number)) ?? fresh;
      this.#byKey.set(numberKey(number), standIn);
      this.#originals.set(standIn, number);
      return standIn;
    });
  }

  restore(value: Value): Value {
    if (this.#originals.size === 0) return value;
    return mapNumbers(value, (number) => this.#originals.get(number as number) ?? number);
  }
}

function mapNumbers(value: Value, map: (number: Numeric) => Numeric): Value {
  if (isNumeric(value)) return map(value);
  if (isValueArray(value)) return value.map((item) => mapNumbers(item, map));
  if (!isValueObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, mapNumbers(member, map)]));
}
