import { AssertionError } from 'chai';
import { indent } from '../errors/coldframe-error.ts';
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
  const comparison = compareData(actual, compilePattern(expected, scope), mode);
  // The error has no `actual` and `expected`, from which Cucumber would print a second, misleading diff.
  if (!comparison.ok) throw new AssertionError(failureMessage(subject, mode, comparison));
  scope.setAll(comparison.captures);
}

export function compareData(actual: unknown, pattern: Pattern, mode: Mode): Comparison {
  return compare(actual === undefined ? undefined : toValue(actual), pattern, mode);
}

export function failureMessage(subject: string, mode: Mode, comparison: Comparison): string {
  return `${subject} does not ${VERBS[mode]} what was expected:\n${indent(formatDifferences(comparison))}`;
}
