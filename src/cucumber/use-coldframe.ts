import { setDefaultTimeout, setWorldConstructor } from '@cucumber/cucumber';
import { attachedNames } from '../config/attach.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { trackSteps } from './current-step.ts';
import { guardUsersSteps } from './guard-steps.ts';
import { isCucumbersCommand } from './plugin-flags.ts';
import { registerSteps } from './register-step.ts';
import { type StepGroup, stepGroups } from './steps/index.ts';
import { ColdframeWorld } from './world.ts';

/** Cucumber's own 5 s would cut a user's step off just before a wait inside it could say what it had seen. */
const STEP_TIMEOUT = 120_000;

/** For hooks that call the lane, whose every wait has its own deadline and a better message than Cucumber's. */
export const untimed = { timeout: -1 } as const;

export interface ColdframeOptions {
  /** Your subclass of ColdframeWorld. */
  readonly world?: abstract new (
    ...args: never[]
  ) => ColdframeWorld;
  /** Groups of built-in steps to leave out, or "all". */
  readonly without?: readonly StepGroup[] | 'all';
}

/** Sets Cucumber's World and defines the built-in steps. Call it once, in a support file. */
export function useColdframe({ world = ColdframeWorld, without = [] }: ColdframeOptions = {}): void {
  const names = Object.keys(stepGroups) as StepGroup[];
  const leftOut = without === 'all' ? names : without;
  const unknown = leftOut.find((name) => !names.includes(name));
  if (unknown) throw new ColdframeError(`There is no group of steps named "${unknown}". ${suggest(unknown, names)}`);

  if (!process.env.COLDFRAME_RUN_ID && isCucumbersCommand()) {
    process.stderr.write(
      "coldframe: Coldframe's plugin is not loaded, so a run that tests nothing will pass and the reports are missing. " +
        'Use profile() from "coldframe/profile" in cucumber.js, and name other plugins in its options.\n',
    );
  }
  setWorldConstructor(world);
  setDefaultTimeout(attachedNames(process.env).length > 0 ? untimed.timeout : STEP_TIMEOUT);
  trackSteps();
  guardUsersSteps();
  registerSteps(names.flatMap((name) => (leftOut.includes(name) ? [] : stepGroups[name])));
  // Cucumber 12 leaves its workers running when it is killed, and their lanes with them. The janitor does the rest.
  if (process.env.CUCUMBER_PARALLEL && process.connected) process.once('disconnect', () => process.exit(1));
}
