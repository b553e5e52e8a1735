import type { Config } from '../config/config.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Journal } from '../journal/journal.ts';
import { UnavailableError } from '../resource/unavailable.ts';
import { startTimer } from '../time/deadline.ts';

/** Set by `coldframe gate`, in milliseconds since 1970. */
export const DEADLINE_VARIABLE = 'COLDFRAME_GATE_DEADLINE';

/**
 * Ends a scenario from within when its gate's budget is spent. Unlike a kill, that names the step and lets the clean-ups
 * run. Returns the function that stops watching.
 */
export function watchRunDeadline({ variables }: Config, journal: Journal): () => void {
  if (!variables[DEADLINE_VARIABLE]) return () => {};
  const left = Number(variables[DEADLINE_VARIABLE]) - Date.now();
  if (!(left > 0)) throw new UnavailableError("The gate's time budget was spent before it began.");
  const timer = startTimer(left + 1, () => journal.fail(new ColdframeError("The gate's time budget was spent.")));
  timer.unref();
  return () => clearTimeout(timer);
}
