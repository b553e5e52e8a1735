import { z } from 'zod';
import { command, count, duration, flag, oneOrMany, text } from './fields.ts';

const path = z.string().startsWith('/', 'must be a path that starts with /');
/** `true` means the usual port. */
const portName = z.union([z.literal(true), text]);

const pattern = z.string().transform((source, context) => {
  try {
    return new RegExp(source);
  } catch (error) {
    context.addIssue({ code: 'custom', message: `is not a regular expression (${String(error)})` });
    return z.NEVER;
  }
});

const checks = z.strictObject({
  tcp: portName.optional(),
  http: z
    .union([
      path,
      z.strictObject({
        path,
        port: text.optional(),
        method: z.string().optional(),
        status: count.optional(),
        body: text.optional(),
      }),
    ])
    .optional(),
  grpc: z
    .union([z.literal(true), z.string(), z.strictObject({ service: z.string().optional(), port: text.optional() })])
    .optional(),
  log: z
    .union([text, z.strictObject({ text: text.optional(), pattern: pattern.optional(), times: count.optional() })])
    .optional(),
  times: count.optional(),
  command: z.union([command, z.strictObject({ command, output: text.optional() })]).optional(),
  output: text.optional(),
  healthcheck: flag.optional(),
  exit: z.union([z.literal(0).transform(() => true), flag]).optional(),
  timeout: duration.optional(),
});

export type WrittenCheck = z.output<typeof checks>;

const bareWord = z.enum(['tcp', 'grpc', 'healthcheck', 'exit']).transform((word): WrittenCheck => ({ [word]: true }));

export const ready = oneOrMany<WrittenCheck>(z.union([bareWord, checks]));
