import { AfterStep, BeforeStep, type ITestStepHookParameter } from '@cucumber/cucumber';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { ScenarioFailure } from '../scenario/failure.ts';
import { formatDuration } from '../time/duration.ts';
import type { StepArgument } from './step-input.ts';
import { withUsersFramesOnly } from './users-frames.ts';
import { ColdframeWorld } from './world.ts';

export interface CurrentStep {
  readonly text: string;
  readonly argument: StepArgument;
  readonly featureFile: string;
}

const running = new WeakMap<object, CurrentStep>();

const ownDefinitions = new WeakSet<object>();

/** Marks a step or hook that needs none of the guards that users' get. */
export function ours<F extends object>(definition: F): F {
  ownDefinitions.add(definition);
  return definition;
}

export function isOurs(definition: object): boolean {
  return ownDefinitions.has(definition);
}

/** Undefined inside a scenario's hooks. */
export function currentStep(world: unknown): CurrentStep | undefined {
  return running.get(world as object);
}

/** Cucumber gives a step neither its doc string's type nor its file, and the journal wants its text. */
export function trackSteps(): void {
  BeforeStep({ timeout: -1 }, ours(enterStep));
  AfterStep({ timeout: -1 }, ours(leaveStep));
}

function enterStep(this: unknown, { pickle, pickleStep }: ITestStepHookParameter): void {
  if (!(this instanceof ColdframeWorld) || !this.hasScenario) return;
  const { docString, dataTable } = pickleStep.argument ?? {};
  const table = dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
  running.set(this, { text: pickleStep.text, argument: { docString, table }, featureFile: pickle.uri });
  this.scenario.announce(pickleStep.text, pickle.steps.indexOf(pickleStep));
}

function leaveStep(this: unknown, hook: ITestStepHookParameter): Promise<void> | undefined {
  const wasRunning = running.delete(this as object);
  const isUnexplained = hook.result?.status === 'FAILED' && !(hook.error instanceof ScenarioFailure);
  return wasRunning && isUnexplained ? explainLate(this as ColdframeWorld, hook) : undefined;
}

/** Cucumber ends a step from outside on a time-out, an uncaught error or a callback. It reports `result` after this hook. */
async function explainLate({ scenario }: ColdframeWorld, { result, error }: ITestStepHookParameter): Promise<void> {
  const limit = messageOf(error).match(/^function timed out.* (\d+) milliseconds/)?.[1];
  const cause = limit
    ? new ColdframeError(
        `The step did not end within ${formatDuration(Number(limit))}. If it needs longer, give its definition a "timeout".`,
      )
    : error;
  const { message, stack } = withUsersFramesOnly(await scenario.explain(cause)) as Error;
  const stackTrace = [message, stack].filter(Boolean).join('\n');
  Object.assign(result, { message: stackTrace, exception: { ...result.exception, message, stackTrace } });
}
