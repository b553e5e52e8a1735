import { nearMiss } from '../errors/nearest.ts';
import { checkNesting } from '../values/limits.ts';
import { compareNumbers, isNumeric } from '../values/number.ts';
import { formatPath, type Path } from '../values/path.ts';
import { isValueArray, isValueObject, memberOf, type Value, type ValueObject } from '../values/value.ts';
import { findCandidates } from './candidates.ts';
import { closest, Findings } from './findings.ts';
import { pairUp } from './pairing.ts';
import type { ArrayPattern, Capture, ObjectPattern, Pattern } from './pattern.ts';

export const MODES = ['matches', 'equals', 'contains', 'contains exactly'] as const;
export type Mode = (typeof MODES)[number];

// Finding the nearest element takes a pass over the array, so only the first few missing ones get it.
const MOST_EXPLAINED = 5;

export function examine(actual: Value | undefined, pattern: Pattern, mode: Mode, path: Path): Findings {
  const findings = new Findings();
  const isOneElement = mode.startsWith('contains') && isValueArray(actual) && pattern.kind !== 'array';
  if (isOneElement) walkUnordered(actual, [pattern], mode, path, findings);
  else walk(actual, pattern, mode, path, findings);
  return findings;
}

function walk(actual: Value | undefined, pattern: Pattern, mode: Mode, path: Path, findings: Findings): void {
  checkNesting(path.length);
  if (pattern.kind === 'object' && isValueObject(actual)) {
    walkObject(actual, pattern, mode, path, findings);
  } else if (pattern.kind === 'array' && isValueArray(actual)) {
    if (mode.startsWith('contains')) walkUnordered(actual, pattern.items, mode, path, findings);
    else walkInOrder(actual, pattern, mode, path, findings);
  } else {
    // Only a text at the root is searched: { "status": "paid" } must not be found in { "status": "unpaid" }.
    const captures = readLeaf(actual, pattern, mode === 'contains' && path.length === 0);
    if (captures) findings.agreements++;
    else findings.mismatches.push({ kind: 'different', path, pattern, actual });
    for (const capture of captures ?? []) findings.captures.push({ capture, path });
  }
}

function readLeaf(actual: Value | undefined, pattern: Pattern, anywhere: boolean): readonly Capture[] | undefined {
  if (pattern.kind === 'text') return typeof actual === 'string' ? pattern.read(actual, anywhere) : undefined;
  if (pattern.kind === 'check') {
    // Strictly true: the promise from an async check would otherwise always pass.
    if (pattern.test(actual) !== true) return undefined;
    return pattern.capture === undefined || actual === undefined ? [] : [[pattern.capture, actual]];
  }
  if (pattern.kind !== 'literal') return undefined;
  const { value } = pattern;
  if (isNumeric(value) && isNumeric(actual)) return compareNumbers(value, actual) === 0 ? [] : undefined;
  const isInside = anywhere && typeof value === 'string' && typeof actual === 'string' && actual.includes(value);
  return isInside || value === actual ? [] : undefined;
}

function walkObject(actual: ValueObject, { fields }: ObjectPattern, mode: Mode, path: Path, findings: Findings): void {
  const otherKeys = (): string[] => Object.keys(actual).filter((key) => !fields.has(key));
  for (const [key, field] of fields) {
    const member = memberOf(actual, key);
    if (member !== undefined) walk(member, field, mode, [...path, key], findings);
    else if (readLeaf(member, field, false)) findings.agreements++;
    else {
      const note = (): string | undefined => similarKeyNote(key, otherKeys());
      findings.mismatches.push({ kind: 'different', path: [...path, key], pattern: field, actual: member, note });
    }
  }
  if (mode !== 'equals' && mode !== 'contains exactly') return;
  for (const key of otherKeys())
    findings.mismatches.push({ kind: 'unexpected', path: [...path, key], actual: actual[key] });
}

function similarKeyNote(key: string, keys: readonly string[]): string | undefined {
  const similar = nearMiss(key, keys);
  return similar === undefined ? undefined : `there is a key "${similar}"`;
}

function walkInOrder(
  actual: readonly Value[],
  pattern: ArrayPattern,
  mode: Mode,
  path: Path,
  findings: Findings,
): void {
  const { items } = pattern;
  if (actual.length !== items.length) {
    const note = (): string => `its length is ${actual.length}, not ${items.length}`;
    findings.mismatches.push({ kind: 'different', path, pattern, actual, note });
  }
  for (const [index, item] of items.slice(0, actual.length).entries()) {
    walk(actual[index], item, mode, [...path, index], findings);
  }
}

function walkUnordered(
  actual: readonly Value[],
  items: readonly Pattern[],
  mode: Mode,
  path: Path,
  findings: Findings,
): void {
  const attempt = (item: Pattern | undefined, index: number): Findings | undefined =>
    item && examine(actual[index], item, 'matches', [...path, index]);
  const pairs = pairUp(findCandidates(items, actual), (item, index) => attempt(items[item], index)?.ok ?? false);
  const taken = new Set(pairs.values());
  const leftOver = [...actual.keys()].filter((index) => !taken.has(index));

  let missing = 0;
  for (const [position, item] of items.entries()) {
    const paired = pairs.get(position);
    if (paired !== undefined) {
      walk(actual[paired], item, 'matches', [...path, paired], findings);
      continue;
    }
    const pool = missing++ >= MOST_EXPLAINED ? [] : leftOver.length > 0 ? leftOver : [...actual.keys()];
    const [index, nearest] = closest(pool.map((at) => [at, examine(actual[at], item, 'matches', [...path, at])])) ?? [];
    const note = (): string | undefined => {
      if (index === undefined) return actual.length === 0 ? 'the array is empty' : undefined;
      const place = formatPath([...path, index]);
      return nearest?.ok ? `${place} does, but another expected element needs it` : `the nearest is ${place}`;
    };
    findings.agreements += nearest?.agreements ?? 0;
    findings.mismatches.push({
      kind: 'missing element',
      path,
      pattern: item,
      actual,
      note,
      nearest: nearest?.mismatches,
    });
  }
  if (mode !== 'contains exactly') return;
  for (const index of leftOver)
    findings.mismatches.push({ kind: 'unexpected', path: [...path, index], actual: actual[index] });
}
