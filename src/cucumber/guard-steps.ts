import { setDefinitionFunctionWrapper } from '@cucumber/cucumber';
import { SKIP_MARK } from '../report/run/skip-reason.ts';
import { UnavailableError } from '../resource/unavailable.ts';
import { currentStep, isOurs } from './current-step.ts';
import { guardHook } from './guard-hooks.ts';
import { isIdle } from './idle-run.ts';
import { withUsersFramesOnly } from './users-frames.ts';
import type { ColdframeWorld } from './world.ts';

type Definition = (this: ColdframeWorld, ...args: unknown[]) => unknown;

/** Gives the user's own steps what built-in ones have: an end at once when a service dies, and the timeline. */
export function guardUsersSteps(): void {
  setDefinitionFunctionWrapper((definition: Definition): Definition => {
    // Cucumber wraps hooks too, and ours must run even when the scenario is doomed.
    if (isOurs(definition)) return definition;
    return function (...args) {
      const takesCallback = definition.length === args.length;
      // With no scenario, it can only be BeforeAll or AfterAll.
      if (isIdle()) return takesCallback ? (args.at(-1) as () => void)() : undefined;
      if (takesCallback) return definition.apply(this, args);
      if (!currentStep(this)) return guardHook(this, () => definition.apply(this, args));
      return guardStep(this, () => definition.apply(this, args));
    };
  });
}

export async function guardStep(world: ColdframeWorld, body: () => unknown): Promise<unknown> {
  try {
    return await world.scenario.step(body);
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw withUsersFramesOnly(error);
    world.log(SKIP_MARK + error.message);
    return 'skipped';
  }
}
