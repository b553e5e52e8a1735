import { z } from 'zod';
import { flag } from '../../config/fields.ts';
import { serverKeys } from '../../resource/server.ts';
import { fixturesKey } from '../fixtures/fixtures.ts';
import { migrationsKey } from '../migrations/migrations.ts';
import { DEFAULT_PREFIX } from './admin.ts';

export const postgresKeys = {
  ...serverKeys,
  url: serverKeys.url.describe('A server that you already have. "auto" takes TEST_DATABASE_URL or the PG* variables.'),
  binary: z.string().min(1).optional().describe('The "postgres" program to run, by path or from the PATH.'),
  settings: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
    .optional()
    .describe('More settings for a server that Coldframe starts, such as max_connections.'),
  migrations: migrationsKey,
  fixtures: fixturesKey,
  reset: z
    .enum(['in-place', 'recreate'])
    .default('in-place')
    .describe('"in-place" undoes the changed rows. "recreate" clones the database anew and restarts the services.'),
  exclude: z.array(z.string().min(1)).default([]).describe('Tables and sequences that are neither tracked nor reset.'),
  leaks: z
    .enum(['fail', 'ignore'])
    .default('fail')
    .describe('What to do about a transaction or lock that a service still holds after a scenario.'),
  prefix: z
    .string()
    .regex(/^[a-z_][a-z0-9_]{0,29}$/, 'must be up to 30 lower-case letters, digits and "_", and not start with a digit')
    .default(DEFAULT_PREFIX)
    .describe('Starts the name of every database that Coldframe makes.'),
  optional: flag.default(false).describe('If the server in "url" cannot be reached, skips the scenarios that need it.'),
};

export type PostgresOptions = z.output<z.ZodObject<typeof postgresKeys>>;
