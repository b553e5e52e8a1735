import { AssertionError } from 'chai';
import { indent, messageOf } from '../errors/coldframe-error.ts';
import type { JournalEvent } from '../journal/events.ts';
import { compare, formatDifferences, literal } from '../match/index.ts';
import { formatTimeline } from '../report/timeline.ts';
import { toValue } from '../values/to-value.ts';

/** A scenario's failure with its evidence in the message, where every reporter shows it. */
export class ScenarioFailure extends AssertionError<unknown> {}

/** The error, then the faults that may have caused it, then the timeline. */
export function explainFailure(
  error: unknown,
  faults: readonly Error[],
  events: readonly JournalEvent[],
): ScenarioFailure {
  // When a service has crashed, that is the news, and the broken connection only follows from it.
  const causes = [...new Set([...faults, error])].map((cause) => headline(cause));
  const timeline = events.some(({ kind }) => kind !== 'step') ? [`Timeline:\n${indent(formatTimeline(events))}`] : [];
  const failure = new ScenarioFailure([...new Set(causes), ...timeline].join('\n\n'));
  const frames = error instanceof Error ? error.stack?.split(error.message).at(-1) : undefined;
  failure.stack = `${failure.name}: ${failure.message}${frames?.startsWith('\n') ? frames : ''}`;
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
