import type { BuiltInStep } from '../built-in-step.ts';
import { httpSteps } from './http.ts';
import { httpMockSteps } from './http-mocks.ts';
import { queueSteps } from './queues.ts';
import { responseSteps } from './response.ts';
import { serviceSteps } from './services.ts';

/** The built-in steps, in the groups that a user can leave out. */
export const stepGroups = {
  http: httpSteps,
  'http-mocks': httpMockSteps,
  response: responseSteps,
  queues: queueSteps,
  services: serviceSteps,
} as const satisfies Record<string, readonly BuiltInStep[]>;

export type StepGroup = keyof typeof stepGroups;
