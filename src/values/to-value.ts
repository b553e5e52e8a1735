import { ColdframeError } from '../errors/coldframe-error.ts';
import { checkNesting } from './limits.ts';
import { numberFromDigits } from './number.ts';
import { formatPath, type Path } from './path.ts';
import { ownJson } from './stringify-json.ts';
import { ExactNumber, type Value } from './value.ts';

/**
 * A copy of what users' code holds, as JSON would carry it: a Date is its ISO text, bytes are base64, a Map is an
 * object, a Set is an array, NaN and Infinity are their names, and undefined members are left out.
 */
export function toValue(source: unknown, path: Path = []): Value {
  checkNesting(path.length);
  const plain = toPlain(source, path);
  if (plain === undefined) return null;
  if (Array.isArray(plain)) return Array.from(plain, (item, index) => toValue(item, [...path, index]));
  if (typeof plain !== 'object' || plain === null || plain instanceof ExactNumber) return plain as Value;
  const members = Object.entries(plain).filter(([, member]) => member !== undefined);
  return Object.fromEntries(members.map(([key, member]) => [key, toValue(member, [...path, key])]));
}

/** One level of `toValue`. Refuses what would turn into `{}` or null and so lose its meaning. */
export function toPlain(source: unknown, path: Path): unknown {
  if (typeof source === 'bigint') return numberFromDigits(String(source));
  if (typeof source === 'number') return Number.isFinite(source) ? source : String(source);
  if (source instanceof Uint8Array) return Buffer.from(source).toString('base64');
  if (source instanceof Set) return [...source];
  if (source instanceof Map || source instanceof Headers) return Object.fromEntries(source);
  if (source instanceof Date && Number.isNaN(source.getTime())) throw notData('an invalid Date', path);
  if (typeof source === 'function' || typeof source === 'symbol') throw notData(`a ${typeof source}`, path);
  const plain = ownJson(source);
  if (typeof plain !== 'object' || plain === null || Array.isArray(plain)) return plain;
  const type = Object.prototype.toString.call(plain).slice('[object '.length, -1);
  if (type === 'Object') return plain;
  throw notData(type === 'Promise' ? 'a Promise (is an await missing?)' : `of the type ${type}`, path);
}

function notData(what: string, path: Path): ColdframeError {
  return new ColdframeError(`The value at ${formatPath(path)} is ${what}, which JSON cannot hold.`);
}
