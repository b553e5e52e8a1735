import { z } from 'zod';

export const binaryKey = z.string().min(1).optional().describe('The server program to run, by path or from the PATH.');

export const settingsKey = z
  .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
  .optional()
  .describe('More settings for a server that Coldframe starts.');

export const prefixKey = z
  .string()
  .regex(/^[a-z_][a-z0-9_]{0,29}$/, 'must be up to 30 lower-case letters, digits and "_", and not start with a digit')
  .default('coldframe_')
  .describe('Starts the name of every database that Coldframe makes.');
