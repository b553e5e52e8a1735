import { z } from 'zod';
import { compose } from './compose-keys.ts';
import { duration, size } from './fields.ts';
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
  limits: z
    .strictObject({
      body_size: size.default(64 * 2 ** 20).describe('The largest HTTP body or email that is read. Default: 64MiB.'),
    })
    .prefault({}),
});

export type Settings = z.output<typeof settingsSchema>;
