import { ColdframeError } from '../errors/coldframe-error.ts';

/** Shared by the whole worker. Assign to a member to change it. */
export const valueLimits = { nesting: 500, yamlAliases: 1000 };

/** Guards code that recurses, so that it ends in a message and not in a stack overflow. */
export function checkNesting(depth: number): void {
  if (depth <= valueLimits.nesting) return;
  throw new ColdframeError(
    `A value is nested more than ${valueLimits.nesting} levels deep, or contains itself. ` +
      'If it really is that deep, raise valueLimits.nesting.',
  );
}
