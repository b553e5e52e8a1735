// Runs in Cucumber's coordinator. It must not import "@cucumber/cucumber" itself, which is not ready for support code yet.
import type { Plugin } from '@cucumber/cucumber/api';
import type { TestRunFinished } from '@cucumber/messages';
import { newId } from '../random/new-id.ts';
import { tellBreakOff } from './broken-runs.ts';
import { enforceCoverage } from './coverage-threshold.ts';
import { refuseEmptyRuns } from './empty-runs.ts';
import { refuseMisreadFeatures } from './feature-files.ts';
import { warnOfLostScenarios } from './lost-scenarios.ts';
import { tellRunHookFailures } from './run-hooks.ts';
import { RunReports } from './run-reports.ts';
import { followSequence } from './sequence.ts';
import { findShard, runShard } from './sharding.ts';

const plugin: Plugin = {
  type: 'plugin',
  optionsKey: 'coldframe',
  coordinator(context) {
    // Workers inherit it, which is how the lanes of one run know each other.
    process.env.COLDFRAME_RUN_ID = newId();
    const shard = findShard(context);
    const reports = new RunReports(context, shard);
    tellRunHookFailures(context, reports);
    followSequence(context);
    refuseMisreadFeatures(context);
    warnOfLostScenarios(context, reports);
    // In this order, since the whole selection must be counted before a shard takes its part.
    const checkTested = refuseEmptyRuns(context, shard);
    if (shard) runShard(context, shard, reports);
    const checkCoverage = enforceCoverage(context, shard !== undefined, () => reports.run());
    let finished: TestRunFinished | undefined;
    context.on('message', ({ testRunFinished }) => {
      finished ??= testRunFinished;
    });
    return () => {
      // Only now, so that a reason to fail stands below the formatter's totals and not amid its progress marks.
      if (finished) {
        tellBreakOff(context, finished);
        checkTested(finished);
        checkCoverage(finished);
      }
      reports.finish();
    };
  },
};

export default plugin;
