import { ColdframeError } from '../errors/coldframe-error.ts';

/** A scenario touched what an optional resource or a remote environment cannot give. Cucumber skips it. */
export class UnavailableError extends ColdframeError {}

/** `place` reads like `the remote environment "staging"`, and `need` like `the mock "payments"`. */
export function notRunnable(place: string, need: string): string {
  return `Not runnable in ${place}: it needs ${need}.`;
}
