import { distance } from 'fastest-levenshtein';
import type { Path } from '../values/path.ts';
import type { Value } from '../values/value.ts';
import type { Capture, Pattern } from './pattern.ts';
import { showValue } from './show.ts';

/** A difference before it is put into words. Most are dropped unread, while elements are tried against each other. */
export interface Mismatch {
  readonly kind: 'different' | 'missing element' | 'unexpected';
  readonly path: Path;
  readonly pattern?: Pattern;
  readonly actual: Value | undefined;
  readonly note?: () => string | undefined;
  readonly nearest?: readonly Mismatch[];
}

export class Findings {
  readonly mismatches: Mismatch[] = [];
  readonly captures: { readonly capture: Capture; readonly path: Path }[] = [];
  /** How many leaves of the pattern held. */
  agreements = 0;

  get ok(): boolean {
    return this.mismatches.length === 0;
  }
}

/** A match first, then the most agreements, the fewest mismatches and the closest spelling. The earliest wins a tie. */
export function closest(attempts: Iterable<[index: number, Findings]>): [index: number, Findings] | undefined {
  let best: { attempt: [number, Findings]; rank: number[] } | undefined;
  for (const attempt of attempts) {
    const [, { ok, agreements, mismatches }] = attempt;
    if (ok) return attempt;
    const rank = [-agreements, mismatches.filter(isOfOtherShape).length, mismatches.length, spellingGap(mismatches[0])];
    const lead = rank.map((score, at) => score - (best?.rank[at] ?? 0)).find((gap) => gap !== 0) ?? 0;
    if (!best || lead < 0) best = { attempt, rank };
  }
  return best?.attempt;
}

function isOfOtherShape({ kind, pattern }: Mismatch): boolean {
  return kind === 'different' && pattern?.kind === 'object';
}

function spellingGap(mismatch: Mismatch | undefined): number {
  if (!mismatch?.pattern) return 0;
  const { pattern, actual } = mismatch;
  if (pattern.kind === 'literal') return distance(showValue(pattern.value), showValue(actual));
  return pattern.kind === 'text' ? distance(pattern.description, showValue(actual)) : 0;
}
