import { compare, type Difference, type Pattern } from '../match/index.ts';
import type { Value } from '../values/value.ts';

/** A misspelt field makes a claim of absence hold whatever came. It shows as one that nothing which came has. */
export function describeMissingField(values: readonly (Value | undefined)[], pattern: Pattern): string | undefined {
  const [first = [], ...others] = values.map((value) => compare(value, pattern, 'matches').differences.filter(isGap));
  const gap = first.find(({ path }) => others.every((gaps) => gaps.some((other) => other.path === path)));
  if (!gap) return undefined;
  const which = values.length === 1 ? 'the one that came does not have' : `none of the ${values.length} that came has`;
  return (
    `This holds whatever the values are, since ${which} ${gap.path}${gap.note ? ` (${gap.note})` : ''}. ` +
    'To claim that the field is never there, expect {{any}} of it.'
  );
}

/** `{{any}}` asks only whether a field is there, so it is doubted only beside one of a similar name. */
function isGap({ kind, actual, expected, note }: Difference): boolean {
  return kind === 'different' && actual === undefined && (expected !== '{{any}}' || note !== undefined);
}
