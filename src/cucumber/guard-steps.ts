import { setDefinitionFunctionWrapper } from '@cucumber/cucumber';
import { UnavailableError } from '../resource/unavailable.ts';
import { currentStep, leaveStep } from './current-step.ts';
import type { ColdframeWorld } from './world.ts';

type Definition = (this: ColdframeWorld, ...args: unknown[]) => unknown;

const OUR_FOLDER = new URL('..', import.meta.url);

/** Gives the user's own steps what built-in ones have: an end at once when a service dies, and the timeline. */
export function guardUsersSteps(): void {
  setDefinitionFunctionWrapper(
    (definition: Definition): Definition =>
      function (...args) {
        const takesCallback = definition.length === args.length;
        // Cucumber wraps hooks too, and ours must run even when the scenario is doomed.
        if (takesCallback || definition === leaveStep || !currentStep(this)) return definition.apply(this, args);
        return guardStep(this, () => definition.apply(this, args));
      },
  );
}

export async function guardStep(world: ColdframeWorld, body: () => unknown): Promise<unknown> {
  try {
    return await world.scenario.step(body);
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw withUsersFramesOnly(error);
    world.log(`Skipped: ${error.message}`);
    return 'skipped';
  }
}

/** Cucumber prints the message, and then every line of the stack that it can take for a frame. */
export function withUsersFramesOnly(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const frames = (error.stack?.split(error.message).at(-1) ?? '')
    .split('\n')
    .filter((line) => /^\s+at .*:\d+/.test(line) && !/node_modules|node:/.test(line))
    .filter((line) => !line.includes(OUR_FOLDER.href) && !line.includes(decodeURIComponent(OUR_FOLDER.pathname)));
  error.stack = frames.join('\n') || undefined;
  return error;
}
