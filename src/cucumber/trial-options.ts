import type { IConfiguration } from '@cucumber/cucumber/api';

/** Set for the runs of `coldframe isolate`. */
export const TRIAL_VARIABLE = 'COLDFRAME_TRIAL';

/** A trial must run every scenario, and neither write nor publish the project's reports. No flag can undo these options. */
export function forTrials(options: Partial<IConfiguration>): Partial<IConfiguration> {
  return process.env[TRIAL_VARIABLE] ? { ...options, failFast: false, publish: false, format: [] } : options;
}
