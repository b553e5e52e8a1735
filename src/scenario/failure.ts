import { AssertionError } from 'chai';
import { indent, messageOf } from '../errors/coldframe-error.ts';
import { framesOf } from '../errors/stack-frames.ts';
import { compare, formatDifferences, literal } from '../match/index.ts';
import type { Secrets } from '../secrets/secrets.ts';
import { safeToShow } from '../secrets/variables.ts';
import { toValue } from '../values/to-value.ts';

const MOST_FAULTS = 5;

/** A scenario's failure with its evidence in the message, where every reporter shows it. */
export class ScenarioFailure extends AssertionError<unknown> {}

/** The faults that may have caused the error, then the error with its diff, then the `evidence`, which is masked already. */
export function explainFailure(
  error: unknown,
  faults: readonly Error[],
  evidence: readonly string[],
  secrets: Secrets,
): ScenarioFailure {
  // When a service has crashed, that is the news, and the broken connection only follows from it.
  const distinct = [...new Set(faults.map(headline))];
  const excess = distinct.length - MOST_FAULTS;
  if (excess > 0) distinct.splice(MOST_FAULTS, excess, `… and ${excess} more`);
  const causes = [...new Set([...distinct, headline(error)])].map((cause) => safeToShow(cause, secrets));
  const failure = new ScenarioFailure([...causes, ...evidence].join('\n\n'));
  const frames = error instanceof Error ? framesOf(error) : '';
  failure.stack = `${failure.name}: ${failure.message}${safeToShow(frames, secrets)}`;
  return failure;
}

function headline(error: unknown): string {
  if (!(error instanceof Error)) return messageOf(error);
  const isOursOrPlain = ['AssertionError', 'ColdframeError', 'Error'].includes(error.name);
  return `${isOursOrPlain ? '' : `${error.name}: `}${messageOf(error)}${foreignDiff(error)}`;
}

/** Chai and node:assert leave the diff of a deep comparison to the reporter, which would put it after the timeline. */
function foreignDiff(error: Error): string {
  const { actual, expected, showDiff } = error as { actual?: unknown; expected?: unknown; showDiff?: boolean };
  if (showDiff === false || typeof actual !== 'object' || typeof expected !== 'object') return '';
  try {
    const comparison = compare(toValue(actual), literal(toValue(expected)), 'equals');
    return comparison.ok ? '' : `\n${indent(formatDifferences(comparison))}`;
  } catch {
    // Not data that we can compare. The message stands alone.
    return '';
  }
}
