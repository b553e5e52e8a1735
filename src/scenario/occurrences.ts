import { AssertionError } from 'chai';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import { type Comparison, compare, formatDifferences, nearestMatch, type Pattern, showValue } from '../match/index.ts';
import type { Value } from '../values/value.ts';
import { Refutation, type Wait } from './claim.ts';
import { doubtsOf } from './doubts.ts';
import { describeMissingField } from './missing-field.ts';
import type { Scenario } from './scenario.ts';

const MOST_LISTED = 5;

export interface Occurrence<T> {
  readonly item: T;
  /** What the pattern is compared with. */
  readonly value: Value | undefined;
}

/** A claim on how often something is in the journal: a call, a message, an email. */
export interface OccurrenceClaim<T> {
  /** Reads like `"payments" to receive POST /charges`. */
  readonly expectation: string;
  /** All so far that are of the right sort, whether or not they match. */
  candidates(): readonly Occurrence<T>[];
  /** For a failure: what else was seen, such as calls to other paths. Whole sentences. */
  context?(): string | undefined;
  readonly pattern?: Pattern;
  /** Undefined means at least once, and 0 never. */
  readonly times?: number;
  /** Whether a misspelt field in the pattern has been refused already, by a schema. */
  readonly hasCheckedFields?: boolean;
}

/** Returns those that match, and keeps the captures of the first. */
export async function expectOccurrences<T>(scenario: Scenario, claim: OccurrenceClaim<T>, wait: Wait): Promise<T[]> {
  const { pattern, times } = claim;
  if (times !== undefined && !(Number.isInteger(times) && times >= 0)) {
    throw new ColdframeError(`"times" must be a whole number, not ${times}.`);
  }
  const check = (): (Occurrence<T> & { comparison?: Comparison })[] => {
    const candidates = claim.candidates();
    const matching = candidates
      .map((candidate) => ({ ...candidate, comparison: pattern && compare(candidate.value, pattern, 'matches') }))
      .filter(({ comparison }) => comparison?.ok ?? true);
    if (times === undefined ? matching.length > 0 : matching.length === times) return matching;
    throw failure(claim, candidates, matching);
  };
  const about = times === undefined ? undefined : times === 0 ? 'absence' : 'count';
  const matching = await scenario.claim({ check, looksAt: 'journal', about }, wait);
  if (times === 0 && pattern && !claim.hasCheckedFields) {
    const values = claim.candidates().map(({ value }) => value);
    doubtsOf(scenario).add(describeMissingField(values, pattern));
  }
  scenario.variables.setAll(matching[0]?.comparison?.captures ?? {});
  return matching.map(({ item }) => item);
}

function failure<T>(
  claim: OccurrenceClaim<T>,
  candidates: readonly Occurrence<T>[],
  matching: readonly Occurrence<T>[],
): Error {
  const { expectation, pattern, times } = claim;
  const wanted = times === undefined ? '' : ` ${times === 0 ? 'never' : `exactly ${howOften(times)}`}`;
  const happened = matching.length === 0 ? 'it did not happen' : `it happened ${howOften(matching.length)}`;
  const headline = `Expected ${expectation}${pattern ? ', matching the pattern,' : ''}${wanted}${wanted || !pattern ? ',' : ''} but ${happened}.`;
  if (times !== undefined && matching.length > times) {
    const shown = matching
      .slice(0, MOST_LISTED)
      .flatMap(({ value }) => (value === undefined ? [] : [indent(showValue(value))]));
    return new Refutation([headline, ...shown].join('\n'));
  }
  const others = candidates.filter(({ item }) => !matching.some((match) => match.item === item));
  const nearest =
    pattern &&
    nearestMatch(
      others.map(({ value }) => value),
      pattern,
      'matches',
    );
  const evidence = nearest
    ? `${others.length === 1 ? 'The one that came' : `The nearest of ${others.length} that came`} differs:\n${indent(formatDifferences(nearest.comparison))}`
    : claim.context?.();
  return new AssertionError([headline, evidence].filter(Boolean).join('\n'));
}

function howOften(count: number): string {
  return count === 1 ? 'once' : `${count} times`;
}
