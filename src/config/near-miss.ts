import { distance } from 'fastest-levenshtein';
import { nearest } from '../errors/nearest.ts';

/** The candidate of which `name` is very likely a typo. Stricter than `suggest`, for where a wrong guess misleads. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  const best = nearest(name, candidates);
  if (best === undefined) return undefined;
  return distance(name.toLowerCase(), best.toLowerCase()) <= Math.min(2, name.length / 2) ? best : undefined;
}
