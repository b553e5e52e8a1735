import type { Value } from '../values/value.ts';
import type { Capture } from './pattern.ts';

/** A stretch of text that an expectation judges. */
export interface Gap {
  /** Sticky. Where it is given, the gap is exactly what it finds. */
  readonly shape?: RegExp;
  /** Global. The gap ends before the first character that this finds. */
  readonly stop?: RegExp;
  /** The value of the text, or undefined when it does not meet the expectation. */
  readonly accept: (text: string) => Value | undefined;
  readonly capture?: string;
}

export type Segment = string | Gap;

/** Lays segments over a text. Each pair of segment and offset is tried once, so backtracking cannot explode. */
export function readSegments(segments: readonly Segment[], text: string, anywhere: boolean): Capture[] | undefined {
  // Most log lines fail here, at the cost of one scan.
  if (segments.some((segment) => typeof segment === 'string' && !text.includes(segment))) return undefined;
  const deadEnds = new Set<number>();

  const readFrom = (index: number, start: number): Capture[] | undefined => {
    const segment = segments[index];
    if (segment === undefined) return anywhere || start === text.length ? [] : undefined;
    if (typeof segment === 'string') {
      return text.startsWith(segment, start) ? readFrom(index + 1, start + segment.length) : undefined;
    }
    const state = start * segments.length + index;
    if (deadEnds.has(state)) return undefined;
    for (const end of possibleEnds(segment, segments[index + 1], text, start, anywhere)) {
      const value = segment.accept(text.slice(start, end));
      const rest = value === undefined ? undefined : readFrom(index + 1, end);
      if (value !== undefined && rest) return segment.capture ? [[segment.capture, value], ...rest] : rest;
    }
    deadEnds.add(state);
    return undefined;
  };

  for (let start = 0; start <= (anywhere ? text.length : 0); start++) {
    const captures = readFrom(0, start);
    if (captures) return captures;
  }
  return undefined;
}

function* possibleEnds(
  gap: Gap,
  next: Segment | undefined,
  text: string,
  start: number,
  anywhere: boolean,
): Generator<number> {
  if (gap.shape) {
    gap.shape.lastIndex = start;
    if (gap.shape.test(text)) yield gap.shape.lastIndex;
    return;
  }
  if (gap.stop) gap.stop.lastIndex = start;
  const limit = gap.stop?.exec(text)?.index ?? text.length;
  if (typeof next === 'string') {
    for (let end = text.indexOf(next, start); end >= 0 && end <= limit; end = text.indexOf(next, end + 1)) yield end;
  } else if (next) {
    for (let end = start; end <= limit; end++) yield end;
  } else if (anywhere) {
    const lineEnd = start + text.slice(start, limit).search(/[\r\n]|$/);
    for (let end = lineEnd; end >= start; end--) yield end;
  } else {
    yield limit;
  }
}
