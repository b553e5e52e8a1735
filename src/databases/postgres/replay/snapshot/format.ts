import { z } from 'zod';

/** Raise it when an older Coldframe would misread a file. */
export const FORMAT = 1;

const cell = z.string().nullable();
const numbers = z.array(z.number().int());
const strings = z.record(z.string(), z.string());

/** Its name, and its type's id, size and modifier. */
const column = z.tuple([z.string(), z.number(), z.number(), z.number()]);

const request = z.strictObject({
  sql: z.string(),
  by: z.literal('tester').optional(),
  during: z.enum(['transaction', 'failed transaction']).optional(),
  parameters: z.array(cell).optional(),
  parameterFormats: numbers.optional(),
  resultFormats: numbers.optional(),
});

const result = z.strictObject({
  columns: z.array(column).optional(),
  rows: z.array(z.array(cell)).optional(),
  /** Empty for an empty query. Absent when the result was not read to its end. */
  tag: z.string().optional(),
});

const query = request.extend({
  /** A write comes once and in its turn, a read belongs between two writes, and a session query touches no table. */
  kind: z.enum(['write', 'read', 'session']),
  /** The values in the request that may differ: "uuid", or for a time its distance from the clock in seconds. */
  generated: z.record(z.string(), z.union([z.literal('uuid'), z.number()])).optional(),
  /** How often this answer came before another one did. */
  times: z.number().int().optional(),
  /** It was asked again and again, so a timer may be behind it. */
  poll: z.literal(true).optional(),
  /** A write that found no row. It counts as a read that has to come. */
  required: z.literal(true).optional(),
  results: z.array(result).optional(),
  notices: z.array(strings).optional(),
  settings: strings.optional(),
  error: strings.optional(),
});

const change = z.strictObject({
  table: z.string(),
  /** As JSON. */
  before: z.string().optional(),
  after: z.string().optional(),
  isSetUp: z.boolean().optional(),
});

/** One that writes. A write outside of any is a transaction of its own. */
const transaction = z.strictObject({
  transaction: z.array(query),
  /** How many of the transactions before it were still under way when it began. */
  overlaps: z.number().int().optional(),
  changes: z.array(change).optional(),
});

/** What the server says of a prepared statement. */
const description = z.strictObject({
  sql: z.string(),
  declared: numbers,
  parameterTypes: numbers.optional(),
  columns: z.array(column).optional(),
  error: strings.optional(),
});

const header = { format: z.literal(FORMAT), migrations: z.string(), fixtures: z.string() };

export const scenarioFile = z.strictObject({
  ...header,
  scenario: z.string(),
  schemaChanged: z.literal(true).optional(),
  steps: z.array(z.union([transaction, query])),
  statements: z.array(description),
});

export const startUpFile = z.strictObject({
  ...header,
  server: strings,
  start: z.array(query),
  restart: z.array(query),
  shutdown: z.array(query),
  /** What drivers ask on a new connection, and their pings. */
  connect: z.array(query),
  statements: z.array(description),
});

export type Cell = z.output<typeof cell>;
export type Report = z.output<typeof strings>;
export type Column = z.output<typeof column>;
export type Request = z.output<typeof request>;
export type Result = z.output<typeof result>;
export type Query = z.output<typeof query>;
export type Change = z.output<typeof change>;
export type Transaction = z.output<typeof transaction>;
export type Step = Query | Transaction;
export type Description = z.output<typeof description>;
export type ScenarioFile = z.output<typeof scenarioFile>;
export type StartUpFile = z.output<typeof startUpFile>;

/** The times outside of scenarios. */
export type Interlude = 'start' | 'restart' | 'shutdown';

export function queriesOf(steps: readonly Step[]): Query[] {
  return steps.flatMap((step) => ('transaction' in step ? step.transaction : step));
}

export function changesSchema({ results }: Query): boolean {
  return results?.some(({ tag = '' }) => /^(CREATE|ALTER|DROP) /.test(tag)) ?? false;
}

export function statementKey({ sql, declared }: Pick<Description, 'sql' | 'declared'>): string {
  return `${sql}\0${declared}`;
}

/** A copy with every text in it changed. */
export function mapTexts<T>(data: T, change: (text: string) => string): T {
  if (data === undefined) return data;
  return JSON.parse(JSON.stringify(data), (_key, value: unknown) =>
    typeof value === 'string' ? change(value) : value,
  );
}
