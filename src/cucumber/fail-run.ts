import type { Plugin } from '@cucumber/cucumber/api';
import type { TestRunFinished } from '@cucumber/messages';
import { safeToShow } from '../secrets/variables.ts';

export type PluginContext = Parameters<Plugin['coordinator']>[0];

/** A check of a run that has reached its end. */
export type LastCheck = (finished: TestRunFinished) => void;

const reasons = new WeakMap<PluginContext, string[]>();

/** Cucumber sets the exit code after its plugins have finished, and an error from one would cost the reports. */
export function failRun(context: PluginContext, reason: string): void {
  context.environment.stderr.write(`coldframe: ${safeToShow(reason)}\n`);
  reasons.set(context, [...reasonsToFail(context), safeToShow(reason)]);
  process.once('exit', () => {
    process.exitCode ||= 1;
  });
}

/** Ends the run before any lane starts. An error from a plugin would bury the reason under two stack traces. */
export function refuseRun(context: PluginContext, reason: string): never {
  failRun(context, reason);
  process.exit(1);
}

/** For the reports, which must not show green when the exit code is not. */
export function reasonsToFail(context: PluginContext): readonly string[] {
  return reasons.get(context) ?? [];
}
