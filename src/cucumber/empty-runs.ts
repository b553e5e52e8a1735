import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Shard } from '../report/shards/shard.ts';
import { failRun, type LastCheck, type PluginContext, refuseRun } from './fail-run.ts';
import { hidesSelection } from './sharding.ts';

const GLOB = /[*?[\]{}()!]/;

/** Cucumber passes a run that tested nothing. */
export function refuseEmptyRuns(context: PluginContext, shard: Shard | undefined): LastCheck {
  const { on, transform, environment } = context;
  const skipped = new Set<string>();
  let selected = 0;
  let stepless: string[] = [];
  let hasRunOne = false;
  let isDryRun = false;

  on('paths:resolve', ({ unexpandedSourcePaths }) => {
    const missing = unexpandedSourcePaths
      .map((path) => path.replace(/(:\d+)+$/, ''))
      .find((path) => !GLOB.test(path) && !existsSync(resolve(environment.cwd, path)));
    if (missing) refuseRun(context, `${missing} does not exist.`);
  });
  transform('pickles:order', (pickles) => {
    selected = pickles.length;
    stepless = pickles.flatMap(({ pickle }) => (pickle.steps.length === 0 ? `"${pickle.name}" (${pickle.uri})` : []));
    return pickles;
  });
  on('message', ({ testRunStarted, testRunHookFinished, testStepFinished, testCaseFinished }) => {
    if (testRunStarted && selected === 0 && !hidesSelection(shard))
      refuseRun(context, 'No scenario was selected. Check the tags, names and paths.');
    // Only a dry run skips BeforeAll.
    isDryRun ||= testRunHookFinished?.result.status === 'SKIPPED';
    if (testStepFinished?.testStepResult.status === 'SKIPPED') skipped.add(testStepFinished.testCaseStartedId);
    if (testCaseFinished && !skipped.delete(testCaseFinished.testCaseStartedId)) hasRunOne = true;
  });
  return ({ success }) => {
    if (stepless.length > 0 && !isDryRun)
      failRun(context, `A scenario without steps tests nothing: ${stepless.join(', ')}.`);
    // Of shards, only `coldframe report` can tell whether all of them skipped everything.
    if (success && !hasRunOne && !isDryRun && (shard?.total ?? 1) === 1)
      failRun(context, 'Every scenario was skipped, so nothing was tested.');
  };
}
