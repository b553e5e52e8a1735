import { World } from '@cucumber/cucumber';
import { SKIP_MARK } from '../report/run/skip-reason.ts';
import { UnavailableError } from '../resource/unavailable.ts';
import { explainFailure, ScenarioFailure } from '../scenario/failure.ts';
import { secretsOf } from '../scenario/record.ts';
import { configuredSecrets } from '../secrets/variables.ts';
import { withUsersFramesOnly } from './users-frames.ts';
import { ColdframeWorld } from './world.ts';

/** Masks a hook's error, and takes our frames out of it. `context` is the hook's `this`. */
export async function guardHook(context: unknown, body: () => unknown): Promise<unknown> {
  try {
    return await body();
  } catch (error) {
    const isRunHook = !(context instanceof World);
    if (!isRunHook && error instanceof UnavailableError) {
      context.log(SKIP_MARK + error.message);
      return 'skipped';
    }
    // A worker process of Cucumber 12 dies of a failed BeforeAll or AfterAll, printing it inside two stack traces.
    // The plugin has it from the messages, and tells it once.
    if (isRunHook && process.env.CUCUMBER_PARALLEL && process.connected && process.env.COLDFRAME_RUN_ID) {
      console.error = () => {};
    }
    if (error instanceof ScenarioFailure) throw withUsersFramesOnly(error);
    const secrets =
      context instanceof ColdframeWorld && context.hasScenario ? secretsOf(context.scenario) : configuredSecrets;
    throw withUsersFramesOnly(explainFailure(error, [], [], secrets));
  }
}
