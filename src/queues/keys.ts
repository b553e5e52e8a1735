import { z } from 'zod';
import { oneOrMany, text } from '../config/fields.ts';

/** The keys of every kind of queue. */
export const queueKeys = {
  topics: oneOrMany(text)
    .default([])
    .describe("The topics that scenarios publish to or make claims about. The broker's wildcards work."),
  proto: oneOrMany(z.string()).optional().describe('The .proto files that declare the types in "protobuf".'),
  proto_paths: oneOrMany(z.string()).default([]).describe('Folders in which imports of .proto files are looked for.'),
  protobuf: z
    .record(z.string(), z.string())
    .default({})
    .describe('For each topic that carries Protobuf, the full name of its message type.'),
};

export type QueueOptions = z.output<z.ZodObject<typeof queueKeys>>;
