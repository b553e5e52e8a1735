// Runs in Cucumber's coordinator. It must not import "@cucumber/cucumber" itself, which is not ready for support code yet.
import { randomBytes } from 'node:crypto';
import type { Plugin } from '@cucumber/cucumber/api';

/** Cucumber sets the exit code after its plugins have finished, and an error from one would cost the reports. */
function failRun(tell: (text: string) => void, reason: string): void {
  tell(`coldframe: ${reason}\n`);
  process.once('exit', () => {
    process.exitCode ||= 1;
  });
}

const plugin: Plugin = {
  type: 'plugin',
  coordinator({ on, transform, environment }) {
    // Workers inherit it, which is how the lanes of one run know each other.
    process.env.COLDFRAME_RUN_ID = randomBytes(6).toString('hex');
    const tell = (text: string): void => void environment.stderr.write(text);
    const skipped = new Set<string>();
    let hasParseErrors = false;
    let hasRunOne = false;
    let isDryRun = false;

    on('message', ({ parseError }) => {
      hasParseErrors ||= parseError !== undefined;
    });
    on('message', ({ testStepFinished, testCaseFinished, testRunHookFinished, testRunFinished }) => {
      const status = testStepFinished?.testStepResult.status;
      if (testStepFinished && status === 'SKIPPED') skipped.add(testStepFinished.testCaseStartedId);
      if (testCaseFinished && !skipped.delete(testCaseFinished.testCaseStartedId)) hasRunOne = true;
      // Only a dry run skips BeforeAll.
      isDryRun ||= testRunHookFinished?.result.status === 'SKIPPED';
      if (testRunFinished?.success && !hasRunOne && !isDryRun)
        failRun(tell, 'Every scenario was skipped, so nothing was tested.');
    });
    transform('pickles:order', (selected) => {
      if (selected.length > 0 || hasParseErrors) return selected;
      failRun(tell, 'No scenario was selected. Check the tags, names and paths.');
      return process.exit(1);
    });
  },
};

export default plugin;
