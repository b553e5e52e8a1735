import { z } from 'zod';
import { compose } from './compose-keys.ts';
import { coverage } from './coverage-keys.ts';
import { count, duration, size } from './fields.ts';
import { registries } from './registry-keys.ts';

/** The top-level keys of coldframe.yml, other than `env_files` and the sections of resources. */
export const settingsSchema = z.strictObject({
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
  limits: z
    .strictObject({
      body_size: size.default(64 * 2 ** 20).describe('The largest HTTP body or email that is read. Default: 64MiB.'),
      log_size: size
        .default(16 * 2 ** 20)
        .describe("How much of one service's output a scenario keeps. Default: 16MiB."),
      events: count
        .default(100_000)
        .describe('How many calls, messages and row changes a scenario may have. Default: 100000.'),
    })
    .prefault({}),
});

export type Settings = z.output<typeof settingsSchema>;
