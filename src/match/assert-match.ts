import { AssertionError } from 'chai';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import { toValue } from '../values/to-value.ts';
import { type Comparison, compare } from './compare.ts';
import { compilePattern } from './compile.ts';
import { formatDifferences } from './format-differences.ts';
import type { Pattern } from './pattern.ts';
import type { Scope } from './scope.ts';
import type { Mode } from './walk.ts';

export const VERBS: Readonly<Record<Mode, string>> = {
  matches: 'match',
  equals: 'equal',
  contains: 'contain',
  'contains exactly': 'contain exactly',
};

/** Stores the captures in the scope, or throws. `subject` starts the message: "The response". */
export function assertMatch(actual: unknown, mode: Mode, expected: unknown, scope: Scope, subject = 'The value'): void {
  const pattern = compilePattern(expected, scope);
  if (mode === 'contains' && hasEmptyOutermostArray(pattern)) {
    throw new ColdframeError('Every array contains []. List some elements, or use "matches" to demand an empty one.');
  }
  const comparison = compareData(actual, pattern, mode);
  // The error has no `actual` and `expected`, from which Cucumber would print a second, misleading diff.
  if (!comparison.ok) throw new AssertionError(failureMessage(subject, mode, comparison));
  scope.setAll(comparison.captures);
}

function hasEmptyOutermostArray(pattern: Pattern): boolean {
  if (pattern.kind === 'array') return pattern.items.length === 0;
  return pattern.kind === 'object' && [...pattern.fields.values()].some(hasEmptyOutermostArray);
}

export function compareData(actual: unknown, pattern: Pattern, mode: Mode): Comparison {
  return compare(actual === undefined ? undefined : toValue(actual), pattern, mode);
}

export function failureMessage(subject: string, mode: Mode, comparison: Comparison): string {
  return `${subject} does not ${VERBS[mode]} what was expected:\n${indent(formatDifferences(comparison))}`;
}
