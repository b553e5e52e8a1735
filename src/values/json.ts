import { isSafeNumber, parse, stringify } from 'lossless-json';
import { ExactNumber, type Value } from './value.ts';

/** A plain number where that loses nothing. */
export function numberFromDigits(digits: string): number | ExactNumber {
  return isSafeNumber(digits) ? Number(digits) : new ExactNumber(digits);
}

export function parseJson(text: string): Value {
  return parse(text, undefined, numberFromDigits) as Value;
}

/** Also takes what users' code holds: bigint, Date, undefined members. */
export function stringifyJson(value: unknown, indentation?: number): string {
  return stringify(value, undefined, indentation) ?? 'null';
}
