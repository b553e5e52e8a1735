import { z } from 'zod';
import type { Run } from '../run/model.ts';
import { readStored } from '../stored-format.ts';

export const SHARD_MEDIA_TYPE = 'application/vnd.coldframe.shard+json';
export const MANIFEST_VERSION = 1;

const schema = z.object({
  version: z.literal(MANIFEST_VERSION),
  index: z.int().min(1),
  total: z.int().min(1).max(10_000),
  /** A digest of the feature files. */
  features: z.string(),
  /** The ids of all shards' scenarios. Cucumber's own --shard does not let us see them. */
  selected: z.array(z.string()).optional(),
});

/** What a shard says of itself in its messages. */
export type Manifest = z.infer<typeof schema>;

export function manifestOf(run: Run, file: string): Manifest | undefined {
  const body = run.attachments.find(({ mediaType }) => mediaType === SHARD_MEDIA_TYPE)?.body;
  return body === undefined ? undefined : readStored(body, schema, MANIFEST_VERSION, `The shard record in ${file}`);
}
