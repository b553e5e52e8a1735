import { pastLimit } from '../errors/past-limit.ts';

export interface ValueLimits {
  readonly nesting: number;
  readonly yaml_aliases: number;
}

export const DEFAULT_VALUE_LIMITS: ValueLimits = { nesting: 500, yaml_aliases: 1000 };

let current = DEFAULT_VALUE_LIMITS;

/** Values are also parsed and compared where no lane is at hand, so a lane sets these for its whole thread. */
export function setValueLimits(limits: ValueLimits): void {
  current = limits;
}

export function aliasLimit(): number {
  return current.yaml_aliases;
}

/** Guards code that recurses, so that it ends in a message and not in a stack overflow. */
export function checkNesting(depth: number): void {
  if (depth <= current.nesting) return;
  throw pastLimit(`A value is nested more than ${current.nesting} levels deep, or contains itself.`, 'nesting');
}
