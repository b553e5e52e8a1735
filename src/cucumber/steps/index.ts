import type { BuiltInStep } from '../built-in-step.ts';
import { queueSteps } from './queues.ts';
import { responseSteps } from './response.ts';
import { serviceSteps } from './services.ts';

/** The built-in steps, in the groups that a user can leave out. */
export const stepGroups = {
  response: responseSteps,
  queues: queueSteps,
  services: serviceSteps,
} as const satisfies Record<string, readonly BuiltInStep[]>;

export type StepGroup = keyof typeof stepGroups;
