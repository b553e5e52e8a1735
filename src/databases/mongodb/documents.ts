import type { BSON, Document } from 'mongodb';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { stringifyJson } from '../../values/json.ts';
import { parseNumber } from '../../values/number.ts';
import { ExactNumber, isValueObject, type Value, type ValueObject } from '../../values/value.ts';
import { RawSql } from '../database.ts';
import { canonicalTimestamp } from '../timestamp.ts';

export type Bson = typeof BSON;

/** Reads a document so that writing it again stores the same types. */
export const AS_STORED = { promoteValues: false, promoteLongs: false, bsonRegExp: true } as const;

const WRAPPER =
  /^\$(oid|date|number(Int|Long|Double|Decimal)|binary|uuid|regularExpression|timestamp|minKey|maxKey|code|symbol)$/;

/** From Extended JSON. What is BSON already, such as a Date or an ObjectId from a step definition, stays as it is. */
export function toBson(bson: Bson, value: unknown): unknown {
  if (value instanceof RawSql) throw new ColdframeError('RAW= is for SQL. Write "RAW=RAW=" for text that starts so');
  if (value instanceof ExactNumber) return longNumber(bson, value.toString());
  // The driver would store a double, which Extended JSON does not.
  if (Number.isSafeInteger(value) && ((value as number) | 0) !== value && value !== 0)
    return bson.Long.fromNumber(value as number);
  if (Array.isArray(value)) return value.map((item) => toBson(bson, item));
  if (!isValueObject(value) || ![Object.prototype, null].includes(Object.getPrototypeOf(value))) return value;
  const keys = Object.keys(value);
  if (keys.some((key) => WRAPPER.test(key))) return unwrap(bson, value);
  const stray = keys.find((key) => key.startsWith('$') && !['$ref', '$id', '$db'].includes(key));
  if (stray && keys.length === 1) throw new ColdframeError(`"${stray}" is no type of Extended JSON`);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, toBson(bson, member)]));
}

function longNumber(bson: Bson, digits: string): unknown {
  const isLong = /^-?\d+$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
  return isLong ? bson.Long.fromString(digits) : bson.Decimal128.fromString(digits);
}

function unwrap(bson: Bson, wrapper: ValueObject): unknown {
  const written = stringifyJson(wrapper);
  try {
    if (Object.keys(wrapper).length > 1 && !('$code' in wrapper)) throw new Error('it must have no other key');
    const digits = wrapper.$numberLong ?? wrapper.$numberInt;
    const bits = '$numberLong' in wrapper ? 64 : 32;
    // The parser would take "abc" for 0, and wrap a number that is too large.
    if (digits !== undefined && BigInt.asIntN(bits, BigInt(String(digits))) !== BigInt(String(digits)))
      throw new Error('it is too large');
    // YAML has read unquoted digits as a number.
    const spelt = Object.entries(wrapper).map(([key, member]) => [
      key,
      /^\$(number|oid)/.test(key) ? String(member) : member,
    ]);
    if (typeof wrapper.$date === 'string') return validDate(wrapper.$date);
    if (typeof wrapper.$date === 'number') return new Date(wrapper.$date);
    return bson.EJSON.parse(stringifyJson(Object.fromEntries(spelt)), { relaxed: false });
  } catch (error) {
    throw new ColdframeError(`${written} is not valid Extended JSON: ${messageOf(error)}`);
  }
}

/** Date would read a time without a zone as local. */
function validDate(text: string): Date {
  const instant = canonicalTimestamp(text);
  if (instant) return new Date(instant);
  throw new Error('a date looks like 2024-01-31T09:30:00Z');
}

/** Relaxed Extended JSON, with every digit of a long. With `keepTypes`, a number that would come back as another type is wrapped. */
export function fromBson(bson: Bson, document: Document, { keepTypes = false } = {}): ValueObject {
  const relax = (value: Value): Value => {
    if (Array.isArray(value)) return value.map(relax);
    if (!isValueObject(value)) return value;
    if (isValueObject(value.$date)) {
      const date = new Date(Number(value.$date.$numberLong));
      const year = date.getUTCFullYear();
      return year >= 0 && year <= 9999 ? { $date: canonicalTimestamp(date.toISOString()) ?? '' } : value;
    }
    const digits = value.$numberInt ?? value.$numberLong ?? value.$numberDouble;
    if (typeof digits !== 'string')
      return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, relax(member)]));
    const isAmbiguous = '$numberLong' in value || ('$numberDouble' in value && Number.isInteger(Number(digits)));
    return keepTypes && isAmbiguous ? value : (parseNumber(digits) ?? value);
  };
  return relax(bson.EJSON.serialize(document, { relaxed: false })) as ValueObject;
}

/** Equal only for equal values of equal types. */
export function printOf(bson: Bson, value: unknown): string {
  return Buffer.from(bson.serialize({ value })).toString('latin1');
}
