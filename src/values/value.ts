import { LosslessNumber } from 'lossless-json';

/** A number that a double would change, such as 9007199254740993, kept as its digits. */
export { LosslessNumber as ExactNumber };

/** JSON, with every digit kept. */
export type Value = null | boolean | number | LosslessNumber | string | readonly Value[] | ValueObject;
export type ValueObject = { readonly [key: string]: Value };

export function isValueObject(value: unknown): value is ValueObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof LosslessNumber);
}
