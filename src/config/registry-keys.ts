import { z } from 'zod';
import { pullPolicy } from './container-keys.ts';
import { text } from './fields.ts';

export const registries = z.record(
  z.string(),
  z.strictObject({ username: text.optional(), password: text.optional(), pull_policy: pullPolicy.optional() }),
);
