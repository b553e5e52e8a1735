import type { Query, Request } from './format.ts';
import { microsecondsOf, TIME } from './times.ts';

const UUID = /[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}/;

/** UUIDs and times. It has one group, so `split` puts them at the odd places. */
export const VALUE = new RegExp(`(${UUID.source}|${TIME.source})`, 'g');

/** How far a time's distance from the clock may be from the recorded distance, in seconds. */
export const TOLERANCE = 5;

export function isUuid(value: string): boolean {
  return value[8] === '-';
}

/** The same for every spelling of one value. */
export function identityOf(value: string): string {
  return isUuid(value) ? value.toLowerCase() : String(microsecondsOf(value) ?? value);
}

export function valuesIn(text: string): string[] {
  return text.match(VALUE) ?? [];
}

export function textsOf({ sql, parameters = [] }: Request): (string | null)[] {
  return [sql, ...parameters];
}

/** In seconds. `clock` is in milliseconds since 1970. */
export function distanceFrom(clock: number, time: string): number {
  return (Number(microsecondsOf(time)) / 1000 - clock) / 1000;
}

/** Whether chance or the clock can have made this value, as opposed to someone who wrote it down. */
export function mayBeGenerated(value: string, clock: number, constants: ReadonlySet<string>): boolean {
  if (constants.has(identityOf(value))) return false;
  // The other versions are derived from a name, or are no real UUIDs.
  if (isUuid(value)) return /^.{14}[1467].{4}[89ab]/i.test(value);
  const time = microsecondsOf(value);
  return time !== undefined && (time % 60_000_000n !== 0n || Math.abs(distanceFrom(clock, value)) <= TOLERANCE);
}

/** Equal for two recordings of one request. With `anyUuid`, also when it has another generated UUID each time. */
export function requestKey(query: Query, { anyUuid = false } = {}): string {
  const mask = (value: string): string => {
    const rule = query.generated?.[value];
    return rule === undefined || (rule === 'uuid' && !anyUuid) ? value : `<${rule}>`;
  };
  const texts = textsOf(query).map((text) => text?.replace(VALUE, mask));
  return JSON.stringify([query.by, query.during, query.parameterFormats, query.resultFormats, texts]);
}
