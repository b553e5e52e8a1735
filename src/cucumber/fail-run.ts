import type { Plugin } from '@cucumber/cucumber/api';

export type PluginContext = Parameters<Plugin['coordinator']>[0];

/** Cucumber sets the exit code after its plugins have finished, and an error from one would cost the reports. */
export function failRun({ environment }: PluginContext, reason: string): void {
  environment.stderr.write(`coldframe: ${reason}\n`);
  process.once('exit', () => {
    process.exitCode ||= 1;
  });
}

/** Ends the run before any lane starts. An error from a plugin would bury the reason under two stack traces. */
export function refuseRun(context: PluginContext, reason: string): never {
  failRun(context, reason);
  process.exit(1);
}
