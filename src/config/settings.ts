import { z } from 'zod';
import { compose } from './compose-keys.ts';
import { coverage } from './coverage-keys.ts';
import { headerMap } from './default-headers.ts';
import { duration, flag } from './fields.ts';
import { gateSettings } from './gate-keys.ts';
import { limits } from './limit-keys.ts';
import { registries } from './registry-keys.ts';

/** The top-level keys of coldframe.yml, other than `env_files` and the sections of resources. */
export const settingsSchema = z.strictObject({
  remote: flag.default(false).describe('Nothing is started, created or reset. Services are reached by their "url".'),
  headers: headerMap.default({}).describe('Sent with every HTTP request and gRPC call, unless an actor sets its own.'),
  gate: gateSettings.prefault({}).describe('How "coldframe gate" runs, and whom it tells.'),
  timeouts: z
    .strictObject({
      wait: duration.default(5000).describe('How long a claim waits to hold.'),
      quiet: duration.default(200).describe('How long a claim of absence or of an exact count keeps watching.'),
      request: duration.default(30_000).describe('How long an HTTP call, a gRPC call or a query may take.'),
      ready: duration.default(60_000).describe('How long a service, database or broker may take to become ready.'),
    })
    .prefault({}),
  compose: compose.optional().describe('An existing Compose project whose services join the lane.'),
  registries: registries.optional().describe('Credentials and a pull policy for each image registry, by its host.'),
  secrets: z
    .array(z.string())
    .default([])
    .describe('Names of variables and headers whose values are masked in every output.'),
  coverage: coverage.optional().describe('How much of the APIs the scenarios must exercise.'),
  limits: limits.prefault({}).describe('Bounds on what a scenario reads and keeps.'),
});

export type Settings = z.output<typeof settingsSchema>;
