import { z } from 'zod';

export interface OpenApiOptions {
  readonly file: string;
  readonly base_path?: string;
  readonly unchecked?: readonly string[];
}

export const openapi: z.ZodType<OpenApiOptions> = z.union([
  z.string().transform((file) => ({ file })),
  z.strictObject({
    file: z.string().describe('An OpenAPI 3.0 or 3.1 document, in YAML or JSON.'),
    base_path: z
      .string()
      .regex(/^\//, 'must begin with "/"')
      .optional()
      .describe('What comes before each path. Default: the paths of the document\'s "servers".'),
    unchecked: z
      .array(z.string())
      .optional()
      .describe('Formats, schema keywords and media types to pass over, where Coldframe would refuse them.'),
  }),
]);
