import { indent } from '../errors/coldframe-error.ts';
import { runFailures } from '../report/run/model.ts';
import { safeToShow } from '../secrets/variables.ts';
import type { PluginContext } from './fail-run.ts';
import type { RunReports } from './run-reports.ts';
import { isWatched } from './watched.ts';

/** Tells of a failed BeforeAll or AfterAll once, however many workers it struck. */
export function tellRunHookFailures({ on, environment }: PluginContext, reports: RunReports): void {
  const told = new Set<string>();
  let isCucumber12 = false;
  on('message', ({ meta, testRunHookFinished }) => {
    isCucumber12 ||= meta?.implementation.version?.startsWith('12.') === true;
    if (testRunHookFinished?.result.status !== 'FAILED') return;
    const run = reports.run();
    for (const { title, message } of runFailures({ ...run, problems: [], isFinished: true })) {
      if (!told.has(message)) environment.stderr.write(safeToShow(`\ncoldframe: ${title}:\n${indent(message)}\n`));
      told.add(message);
    }
    // Cucumber 12 is about to do the same, after printing the error again inside a stack trace of its own.
    if (!isCucumber12 || run.hooks.at(-1)?.worker !== undefined) return;
    // Watching goes on with the servers that did start. Cucumber will skip our clean-up.
    if (isWatched() && run.hooks.at(-1)?.kind === 'start-up') reports.finish();
    else process.exit(1);
  });
}
