import { AfterStep, BeforeStep, type ITestStepHookParameter } from '@cucumber/cucumber';
import type { StepArgument } from './step-input.ts';
import { ColdframeWorld } from './world.ts';

export interface CurrentStep {
  readonly argument: StepArgument;
  readonly featureFile: string;
}

const running = new WeakMap<object, CurrentStep>();

/** Undefined inside a scenario's hooks. */
export function currentStep(world: unknown): CurrentStep | undefined {
  return running.get(world as object);
}

/** Cucumber gives a step neither its doc string's type nor its file, and the journal wants its text. */
export function trackSteps(): void {
  BeforeStep(function (this: unknown, { pickle, pickleStep }: ITestStepHookParameter) {
    if (!(this instanceof ColdframeWorld) || !this.hasScenario) return;
    const { docString, dataTable } = pickleStep.argument ?? {};
    const table = dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
    running.set(this, { argument: { docString, table }, featureFile: pickle.uri });
    this.scenario.announce(pickleStep.text);
  });
  AfterStep(leaveStep);
}

export function leaveStep(this: unknown): void {
  running.delete(this as object);
}
