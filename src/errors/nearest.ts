import { distance } from 'fastest-levenshtein';

const MOST_LISTED = 12;

/** The candidate that takes the fewest edits to reach, however many that is. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: { candidate: string; edits: number } | undefined;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (!best || edits < best.edits) best = { candidate, edits };
  }
  return best?.candidate;
}

/** The sentence that follows "unknown name": a likely spelling if there is one, or else what exists. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const known = [...new Set(candidates)];
  const best = nearest(name, known);
  if (best === undefined) return 'There are none.';
  const isClose = distance(name.toLowerCase(), best.toLowerCase()) <= Math.max(2, name.length / 2);
  if (isClose) return `Did you mean "${best}"?`;
  const listed = known.slice(0, MOST_LISTED).map((candidate) => `"${candidate}"`);
  const more = known.length > MOST_LISTED ? ` and ${known.length - MOST_LISTED} more; the nearest is "${best}"` : '';
  return `Known: ${listed.join(', ')}${more}.`;
}

/** The candidate of which `name` is very likely a typo. Stricter than `suggest`, for where a wrong guess misleads. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  const best = nearest(name, candidates);
  if (best === undefined) return undefined;
  return distance(name.toLowerCase(), best.toLowerCase()) <= Math.min(2, name.length / 2) ? best : undefined;
}
