import { z } from 'zod';

const percent = z
  .union(
    [
      z.number(),
      z
        .string()
        .regex(/^\d+(\.\d+)?%?$/)
        .transform(Number.parseFloat),
    ],
    { error: 'must be a percentage' },
  )
  .pipe(z.number().min(0).max(100));

export const coverage = z.strictObject({
  threshold: z
    .strictObject({
      operations: percent.optional().describe("Of the services' OpenAPI operations."),
      statuses: percent.optional().describe('Of the statuses that those operations document.'),
      methods: percent.optional().describe("Of the services' gRPC methods."),
      topics: percent.optional().describe("Of the queues' topics."),
    })
    .optional()
    .describe('The least percentages that passing scenarios must exercise, or a whole run fails.'),
});
