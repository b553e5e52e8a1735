import type { Variables } from './config.ts';
import type { Settings } from './settings.ts';

/** In effect no limit, and still within what every timer and database accepts. */
export const NO_LIMIT = 14 * 86_400_000;

/** The services that the user runs by hand, from COLDFRAME_ATTACH. */
export function attachedNames(variables: Readonly<Partial<Variables>>): string[] {
  return (variables.COLDFRAME_ATTACH ?? '').split(/[\s,]+/).filter(Boolean);
}

/** A breakpoint may hold up anything, for any time. */
export function liftLimitsIfAttached(settings: Settings, variables: Variables): Settings {
  if (attachedNames(variables).length === 0) return settings;
  return { ...settings, timeouts: { ...settings.timeouts, wait: NO_LIMIT, request: NO_LIMIT, ready: NO_LIMIT } };
}
