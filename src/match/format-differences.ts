import { indent } from '../errors/coldframe-error.ts';
import type { Comparison, Difference } from './compare.ts';
import { cut, showValue } from './show.ts';

const MOST_LISTED = 20;
const MOST_LISTED_OF_NEAREST = 5;

/** A line for each differing path, with both values. Long values and long lists are cut, with a mark. */
export function formatDifferences({ differences }: Pick<Comparison, 'differences'>): string {
  return formatList(differences, MOST_LISTED);
}

function formatList(differences: readonly Difference[], limit: number): string {
  const lines = differences.slice(0, limit).map(formatDifference);
  if (differences.length > limit) lines.push(`… and ${differences.length - limit} more`);
  return lines.join('\n');
}

function formatDifference({ kind, path, expected, actual, note, nearest }: Difference): string {
  const claim =
    kind === 'missing element' ? `no element matches ${expected}` : `expected ${expected}, got ${showValue(actual)}`;
  const line = `${cut(path)}: ${claim}${note ? ` (${cut(note)})` : ''}`;
  return nearest?.length ? `${line}\n${indent(formatList(nearest, MOST_LISTED_OF_NEAREST))}` : line;
}
