import { z } from 'zod';
import { attachmentsOf, type Run } from '../run/model.ts';
import { readStored } from '../stored-format.ts';

export const CATALOGUE_MEDIA_TYPE = 'application/vnd.coldframe.catalogue+json';
export const CATALOGUE_VERSION = 1;
export const KINDS = ['operations', 'statuses', 'methods', 'topics'] as const;
export type Kind = (typeof KINDS)[number];

const text = z.string();
const named = { resource: text, name: text };

const schema = z.object({
  version: z.literal(CATALOGUE_VERSION),
  threshold: z.partialRecord(z.enum(KINDS), z.number()),
  operations: z.array(z.object({ ...named, method: text, templates: z.array(text), statuses: z.array(text) })),
  methods: z.array(z.object(named)),
  /** `pattern` is a regular expression, for a topic with wildcards. */
  topics: z.array(z.object({ ...named, pattern: text.optional() })),
  /** Services whose gRPC methods could not be listed. */
  unlisted: z.array(z.object({ resource: text, reason: text })),
  /** For each mock, the services that are given its address. */
  callers: z.record(text, z.array(text)),
});

/** All that a lane's scenarios could exercise. */
export type Catalogue = z.infer<typeof schema>;

/** What all lanes of a run, or of its shards, have told. Where they differ, the stricter view counts. */
export function catalogueOf(run: Run): Catalogue | undefined {
  const bodies = new Set(attachmentsOf(run, CATALOGUE_MEDIA_TYPE).map(({ body }) => body));
  const all = [...bodies].map((body) => readStored(body, schema, CATALOGUE_VERSION, "A lane's catalogue"));
  if (all.length === 0) return undefined;
  const methods = distinct(all.flatMap((each) => each.methods));
  const thresholds = all.flatMap(({ threshold }) => Object.entries(threshold));
  return {
    version: CATALOGUE_VERSION,
    threshold: Object.fromEntries(thresholds.sort(([, one], [, other]) => one - other)),
    operations: distinct(all.flatMap((each) => each.operations)),
    methods,
    topics: distinct(all.flatMap((each) => each.topics)),
    unlisted: distinct(all.flatMap((each) => each.unlisted)).filter(
      ({ resource }) => !methods.some((method) => method.resource === resource),
    ),
    callers: Object.assign({}, ...all.map(({ callers }) => callers)),
  };
}

function distinct<T extends { resource: string; name?: string }>(entries: readonly T[]): T[] {
  return [...new Map(entries.map((entry) => [`${entry.resource} ${entry.name}`, entry])).values()];
}
