import type { BuiltInStep } from '../built-in-step.ts';
import { contractSteps } from './contracts.ts';
import { databaseSteps } from './databases.ts';
import { faultSteps } from './faults.ts';
import { grpcSteps } from './grpc.ts';
import { grpcMockSteps } from './grpc-mocks.ts';
import { httpSteps } from './http.ts';
import { httpMockSteps } from './http-mocks.ts';
import { mailSteps } from './mail.ts';
import { mongodbSteps } from './mongodb.ts';
import { queueSteps } from './queues.ts';
import { redisSteps } from './redis.ts';
import { responseSteps } from './response.ts';
import { serviceSteps } from './services.ts';

/** The built-in steps, in the groups that a user can leave out. */
export const stepGroups = {
  http: httpSteps,
  'http-mocks': httpMockSteps,
  grpc: grpcSteps,
  'grpc-mocks': grpcMockSteps,
  mail: mailSteps,
  response: responseSteps,
  queues: queueSteps,
  databases: databaseSteps,
  mongodb: mongodbSteps,
  redis: redisSteps,
  services: serviceSteps,
  faults: faultSteps,
  contracts: contractSteps,
} as const satisfies Record<string, readonly BuiltInStep[]>;

export type StepGroup = keyof typeof stepGroups;
