import { LosslessNumber } from 'lossless-json';

/** A number that a double would change, such as 9007199254740993, kept as its digits. */
export { LosslessNumber as ExactNumber };

/** JSON, with every digit kept. */
export type Value = null | boolean | number | LosslessNumber | string | readonly Value[] | ValueObject;
export type ValueObject = { readonly [key: string]: Value };

export function isValueObject(value: unknown): value is ValueObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof LosslessNumber);
}

export function isValueArray(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

/** The value under a key or an index. Never an inherited member, such as `constructor` or an array's `length`. */
export function memberOf(value: Value | undefined, key: string | number): Value | undefined {
  if (typeof key === 'number') return isValueArray(value) ? value.at(key) : undefined;
  return isValueObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}
