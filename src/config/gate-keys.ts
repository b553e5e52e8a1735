import { z } from 'zod';
import { headerMap } from './default-headers.ts';
import { count, duration } from './fields.ts';

const path = z.string().startsWith('/', 'must be a path that starts with /');

const webhook = z.strictObject({
  url: z.string().describe('Where the verdict is posted. It is treated as a secret. Empty means nowhere.'),
  headers: headerMap.optional(),
  timeout: duration.optional().describe('Default: 10s.'),
});
export type Webhook = z.output<typeof webhook>;

/** The top-level `gate`. */
export const gateSettings = z.strictObject({
  budget: duration.default(600_000).describe('How long a gate may take, the wait for a version included.'),
  retries: count.default(0).describe('How often a failed scenario is tried again.'),
  webhook: z.union([z.string().transform((url): Webhook => ({ url })), webhook]).optional(),
});

/** A service's `gate`. */
export const serviceGate = z.strictObject({
  scenarios: z
    .array(z.union([z.string(), z.strictObject({ name: z.string() })]))
    .optional()
    .describe('Beside those tagged @service:NAME: tags, feature files, folders, or { name: … }.'),
  version: z
    .strictObject({
      http: path.describe('The path that tells the version.'),
      at: z.string().startsWith('$', 'must be a path such as $.version').optional().describe('Where in the body.'),
      header: z.string().optional().describe('The response header that holds it, if the body does not.'),
    })
    .optional()
    .describe('How --expect-version learns which version runs.'),
});
export type ServiceGate = z.output<typeof serviceGate>;
