import pg from 'pg';
import { messageOf } from '../../errors/coldframe-error.ts';
import type { Probe } from '../../runtimes/readiness/check.ts';
import { endsWithin, withDeadline } from '../../time/deadline.ts';
import { tooManyRows } from '../row-limit.ts';
import { describeTarget, formatTarget, type Target } from './url.ts';

export const quoteName = pg.escapeIdentifier;
export const quoteText = pg.escapeLiteral;

/** With these, a value has one text, and that text gives the value back. */
export const EXACT_TEXT = {
  DateStyle: 'ISO,MDY',
  IntervalStyle: 'postgres',
  TimeZone: 'UTC',
  extra_float_digits: '3',
  bytea_output: 'hex',
} as const;

export const APPLICATION_NAME = 'coldframe';

const CONNECT_DEADLINE = 10_000;
const CLOSE_DEADLINE = 1000;

export type TextRow = readonly (string | null)[];
export type TextResult = pg.QueryArrayResult<(string | null)[]>;

export interface ConnectionOptions {
  /** For each query, in milliseconds. */
  readonly deadline: number;
  readonly settings?: Readonly<Record<string, string>>;
  readonly applicationName?: string;
  /** Plans each query of `objects` only once. Not for a session that runs users' SQL, which may drop the plans. */
  readonly keepsPlans?: boolean;
}

/** One session, whose values all arrive as text. It connects at first use, and again after it was cut. */
export class Connection {
  readonly #target: Target;
  readonly #options: ConnectionOptions;
  #session: { client: pg.Client; ready: Promise<unknown> } | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  readonly #planNames = new Map<string, string>();

  constructor(target: Target, options: ConnectionOptions) {
    this.#target = target;
    this.#options = options;
  }

  get isInTransaction(): boolean {
    return ['T', 'E'].includes(this.#session?.client.getTransactionStatus() ?? '');
  }

  /** The result of the last statement. Only a single statement takes values. */
  run(text: string, values: readonly unknown[] = []): Promise<TextResult> {
    const query = { text, values: [...values], rowMode: 'array' as const, name: this.#planNames.get(text) };
    return this.#use(async (client) => {
      const result: TextResult | TextResult[] = await client.query(query);
      return [result].flat().at(-1) as TextResult;
    });
  }

  /** As `run`, but hangs up on a result of more rows than `limit`. */
  runBounded(text: string, values: readonly unknown[], limit: number): Promise<TextResult> {
    return this.#use(
      (client) =>
        new Promise((resolve, reject) => {
          const config: pg.QueryArrayConfig = { text, values: [...values], rowMode: 'array' };
          const query = new pg.Query(config, (error, result) =>
            error ? reject(error) : resolve([result].flat().at(-1) as TextResult),
          );
          query.on('row', (_, result) => {
            // The row is not yet among them.
            if (result?.rows.length === limit) reject(tooManyRows(limit));
          });
          client.query(query);
        }),
    );
  }

  /** The first value of the first row. */
  async value(text: string, values?: readonly unknown[]): Promise<string | undefined> {
    return (await this.run(text, values)).rows[0]?.[0] ?? undefined;
  }

  /** The rows of a query, as JSON carries them. */
  async objects<T>(select: string, values?: readonly unknown[]): Promise<T[]> {
    const text = `select json_agg(found) from (${select}) found`;
    const names = this.#planNames;
    if (this.#options.keepsPlans && !names.has(text)) names.set(text, `coldframe_${names.size}`);
    return JSON.parse((await this.value(text, values)) ?? '[]') as T[];
  }

  /** Runs a COPY … FROM stdin. */
  copyIn(text: string, data: string): Promise<void> {
    return this.#use(
      (client) =>
        new Promise((resolve, reject) => {
          const query = new pg.Query(text, (error) => (error ? reject(error) : resolve()));
          const handleCopyInResponse = (wire: {
            sendCopyFromChunk(chunk: Buffer): void;
            endCopyFrom(): void;
          }): void => {
            wire.sendCopyFromChunk(Buffer.from(data));
            wire.endCopyFrom();
          };
          client.query(Object.assign(query, { handleCopyInResponse }));
        }),
    );
  }

  async close(): Promise<void> {
    const client = this.#session?.client;
    this.#session = undefined;
    if (!client) return;
    await endsWithin(
      CLOSE_DEADLINE,
      client.end().catch(() => {}),
    );
    client.connection.stream.destroy();
  }

  #use<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    const result = this.#queue.then(async () => {
      this.#session ??= this.#open();
      const { client, ready } = this.#session;
      try {
        const answer = ready.then(() => work(client));
        return await withDeadline(this.#options.deadline, 'A query', answer);
      } catch (error) {
        if (!(error instanceof pg.DatabaseError) || error.severity !== 'ERROR') await this.close();
        throw error;
      }
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  #open(): { client: pg.Client; ready: Promise<unknown> } {
    const { settings, applicationName = APPLICATION_NAME } = this.#options;
    const { options = '', ...rest } = this.#target.parameters;
    const switches = Object.entries({ ...EXACT_TEXT, ...settings }).map(([name, value]) => `-c ${name}=${value}`);
    const parameters = {
      ...rest,
      options: [options, ...switches].join(' ').trim(),
      application_name: applicationName,
      // "sslmode" then means what it means to psql and to most services.
      uselibpqcompat: 'true',
    };
    const client = new pg.Client({
      connectionString: formatTarget({ ...this.#target, parameters }),
      connectionTimeoutMillis: CONNECT_DEADLINE,
      keepAlive: true,
      types: { getTypeParser: () => (text: string) => text },
    });
    client.on('error', () => {
      if (this.#session?.client === client) void this.close();
    });
    return { client, ready: client.connect() };
  }
}

export async function withConnection<T>(
  target: Target,
  options: ConnectionOptions,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = new Connection(target, options);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

/** A real query: the official image logs that it is ready, and then restarts. */
export function queryProbe(target: Target): Probe {
  return {
    waitingFor: `a query on ${describeTarget(target)}`,
    attempt: (signal) =>
      withConnection(target, { deadline: CONNECT_DEADLINE }, async (connection) => {
        signal.addEventListener('abort', () => void connection.close());
        await connection.run('select 1');
      }),
  };
}

/** The server's message, with its detail and hint. */
export function explainError(error: unknown): string {
  if (!(error instanceof pg.DatabaseError)) return messageOf(error);
  return [error.message, error.detail, error.hint].filter(Boolean).join('\n  ');
}
