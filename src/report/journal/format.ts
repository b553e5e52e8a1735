import { z } from 'zod';

export const JOURNAL_MEDIA_TYPE = 'application/vnd.coldframe.journal+json';
export const JOURNAL_VERSION = 1;

/** Bodies, messages and rows are stored as text, so that any JSON parser keeps every digit of a long number. */
const content = z.object({
  mediaType: z.string().optional(),
  /** `base64` stands in its place for bytes that are not text. */
  text: z.string().optional(),
  base64: z.string().optional(),
  /** Set when only the beginning is stored: the size of the whole, in bytes. */
  cutFrom: z.number().optional(),
});

const text = z.string();
const headers = z.record(text, text);
/** `step` is the position among the scenario's steps, from 0 and with its background. Hooks before the first have none. */
const base = { seq: z.number(), at: z.number(), step: z.number().optional() };
const crossing = { ...base, from: text, to: text };
const reply = { ...crossing, request: z.number() };
const kind = <K extends string, S extends z.ZodRawShape>(
  name: K,
  shape: S,
): z.ZodObject<{ kind: z.ZodLiteral<K> } & S> => z.object({ kind: z.literal(name), ...shape });

const event = z.discriminatedUnion('kind', [
  kind('step', { ...base, text }),
  kind('http-request', { ...crossing, method: text, url: text, headers, body: content }),
  kind('http-response', { ...reply, status: z.number(), headers, body: content, stubbedBy: z.number().optional() }),
  kind('grpc-request', {
    ...crossing,
    method: text,
    address: text,
    secure: z.boolean(),
    metadata: headers,
    message: content.optional(),
  }),
  kind('grpc-message', { ...reply, direction: z.enum(['request', 'response']), message: content }),
  kind('grpc-response', { ...reply, status: text, details: text, metadata: headers, message: content.optional() }),
  kind('call-failed', { ...reply, reason: text }),
  kind('message', {
    ...base,
    queue: text,
    topic: text,
    actor: text.optional(),
    key: text.optional(),
    headers,
    payload: content,
    decoded: content.optional(),
  }),
  kind('email', { ...crossing, recipients: z.array(text), subject: text, email: content }),
  kind('query', { ...base, database: text, text }),
  kind('row', {
    ...base,
    database: text,
    table: text,
    before: content.optional(),
    after: content.optional(),
    isSetUp: z.boolean().optional(),
  }),
  kind('log', { ...base, source: text, stream: z.enum(['stdout', 'stderr']), text }),
  kind('note', { ...base, source: text, text }),
]);

const resource = z.object({
  name: text,
  section: z.enum(['mocks', 'databases', 'queues', 'resources', 'services']),
  type: text,
  /** Its .proto files, relative to where the run began. */
  protos: z.array(text).optional(),
  protoPaths: z.array(text).optional(),
});

/** Times are in milliseconds. A reader ignores keys that it does not know, so adding one needs no new version. */
export const journalSchema = z.object({
  version: z.literal(JOURNAL_VERSION),
  /** COLDFRAME_CONFIG, if it was set. */
  config: text.optional(),
  /** The overlay in use. */
  environment: text.optional(),
  /** The W3C trace context that the scenario's calls carried. */
  traceparent: text.optional(),
  /** The reset before this scenario. */
  reset: z.number(),
  /** By stage. Only a lane's first scenario has it. */
  startUp: z.record(text, z.number()).optional(),
  resources: z.array(resource),
  /** In order of time, with secrets masked. */
  events: z.array(event),
  /** How many events were left out to bound the size. A note stands at each gap. */
  omitted: z.number().optional(),
});

export type StoredJournal = z.infer<typeof journalSchema>;
export type StoredResource = z.infer<typeof resource>;
export type StoredContent = z.infer<typeof content>;
type AnyEvent = z.infer<typeof event>;
export type StoredEvent<K extends AnyEvent['kind'] = AnyEvent['kind']> = Extract<AnyEvent, { kind: K }>;
