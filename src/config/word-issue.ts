import type { core } from 'zod';
import type { Tree } from './tree.ts';

const TYPES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map',
  record: 'a map',
  null: 'empty',
  never: 'left out',
  undefined: 'left out',
  nonoptional: 'given',
};

/** '"auto", a number or a list' */
export function wordExpected(types: readonly string[], values: readonly unknown[]): string {
  // Any scalar passes for text, so naming each would only be noise.
  const named = types.includes('string') ? types.filter((type) => type !== 'number' && type !== 'boolean') : types;
  const words = [...values.map((value) => JSON.stringify(value)), ...named.map((type) => TYPES[type] ?? type)];
  return [...new Set(words)].join(', ').replace(/, (?!.*, )/, ' or ');
}

export function kindOf(tree: Tree): string {
  if (tree.kind !== 'scalar') return `a ${tree.kind}`;
  if (tree.value === null) return 'empty';
  return typeof tree.value === 'string' ? 'text' : tree.spelling;
}

/** A value of the right shape that fails a check. */
export function wordIssue(issue: core.$ZodIssue): string {
  switch (issue.code) {
    case 'too_small':
      if (issue.minimum === 1 && unitOf(issue.origin)) return 'must not be empty';
      return wordBound(issue.inclusive === false ? 'more than' : 'at least', issue.minimum, issue.origin);
    case 'too_big':
      return wordBound(issue.inclusive === false ? 'less than' : 'at most', issue.maximum, issue.origin);
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}`;
    case 'invalid_format':
      if ('prefix' in issue) return `must start with "${issue.prefix}"`;
      if ('suffix' in issue) return `must end with "${issue.suffix}"`;
      if ('includes' in issue) return `must contain "${issue.includes}"`;
      if (issue.format === 'regex') return `must match ${issue.pattern}`;
      return `must be a valid ${issue.format === 'url' ? 'URL' : issue.format}`;
    default:
      return 'is not valid';
  }
}

function wordBound(comparison: string, bound: number | bigint, origin: string): string {
  const unit = unitOf(origin);
  return unit ? `must have ${comparison} ${bound} ${unit}${bound === 1 ? '' : 's'}` : `must be ${comparison} ${bound}`;
}

function unitOf(origin: string): string | undefined {
  return { string: 'character', array: 'item' }[origin];
}
