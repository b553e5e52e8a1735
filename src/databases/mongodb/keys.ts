import { z } from 'zod';
import { flag } from '../../config/fields.ts';
import { serverKeys } from '../../resource/server.ts';
import { comparedKeys } from '../compared/keys.ts';
import { binaryKey, prefixKey } from '../hosting/keys.ts';

export const mongoKeys = {
  ...serverKeys,
  binary: binaryKey,
  version: z
    .string()
    .regex(/^\d+\.\d+\.\d+/, 'must be a whole version, such as "8.0.4"')
    .optional()
    .describe('The version of mongod that mongodb-memory-server-core finds or downloads.'),
  replica_set: flag.optional().describe('Runs it as a replica set of one, which transactions and change streams need.'),
  auth: flag.optional().describe('Demands a login, which the URL then holds.'),
  collections: z
    .array(z.string().min(1))
    .default([])
    .describe('Collections to make, beside those that services and fixtures make.'),
  ...comparedKeys,
  prefix: prefixKey,
};

export type MongoOptions = z.output<z.ZodObject<typeof mongoKeys>>;
