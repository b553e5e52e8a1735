import type { Connection as Client, FieldPacket, ResultSetHeader } from 'mysql2/promise';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { endsWithin } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import { Turns } from '../compared/turns.ts';
import { logIn, type MysqlUrl } from './log-in.ts';

export const SET_UP_DEADLINE = 300_000;

/** Each value as the server sent it, so that no digit or byte is lost. */
export type RawRow = readonly (Buffer | null)[];

export interface Result {
  readonly fields: readonly FieldPacket[];
  readonly rows: readonly RawRow[];
  readonly count: number;
}

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** In hexadecimal, which reads the same under every sql_mode. */
export function quoteText(text: string | Buffer): string {
  return `_utf8mb4 x'${Buffer.from(text).toString('hex')}'`;
}

export function texts({ rows }: Result): string[][] {
  return rows.map((row) => row.map((value) => value?.toString() ?? ''));
}

/** One session, opened when it is first needed and again after it was lost. */
export class Connection {
  readonly #url: () => MysqlUrl;
  readonly #deadline: number;
  readonly #opening: string | undefined;
  #client: Promise<Client> | undefined;
  readonly #turns = new Turns();

  constructor(url: () => MysqlUrl, deadline: number, opening?: string) {
    this.#url = url;
    this.#deadline = deadline;
    this.#opening = opening;
  }

  /** The result of the last statement. */
  async run(sql: string, values?: readonly unknown[]): Promise<Result> {
    return (await this.runAll(sql, values)).at(-1) ?? { fields: [], rows: [], count: 0 };
  }

  async runAll(sql: string, values?: readonly unknown[]): Promise<Result[]> {
    this.#client ??= this.#connect();
    const work = this.#client.then((client) => query(client, sql, values));
    if (await endsWithin(this.#deadline, work)) return work;
    await this.close();
    throw new ColdframeError(`The server gave no answer within ${formatDuration(this.#deadline)}`);
  }

  /** Work of several statements takes turns, so that none lands in another's transaction. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.take(work);
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    (await client?.catch(() => undefined))?.destroy();
  }

  #connect(): Promise<Client> {
    const forget = (): void => {
      if (this.#client === connecting) this.#client = undefined;
    };
    const connecting = (async (): Promise<Client> => {
      const client = await logIn(this.#url());
      client.on('error', forget).on('end', forget);
      if (this.#opening) await client.query(this.#opening);
      return client;
    })();
    connecting.catch(forget);
    return connecting;
  }
}

export async function withConnection<T>(
  url: MysqlUrl,
  deadline: number,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = new Connection(() => url, deadline);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

async function query(client: Client, sql: string, values: readonly unknown[] = []): Promise<Result[]> {
  const [answer, described] = await client.query(values.length > 0 ? client.format(sql, [...values] as never) : sql);
  // The driver unwraps the answer to a single statement.
  const isSingle = !Array.isArray(answer) || (described?.[0] !== undefined && !Array.isArray(described[0]));
  const answers = (isSingle ? [answer] : answer) as (RawRow[] | ResultSetHeader)[];
  const fieldLists = (isSingle ? [described] : described) as (FieldPacket[] | undefined)[] | undefined;
  return answers.map((each, index) =>
    Array.isArray(each)
      ? { fields: fieldLists?.[index] ?? [], rows: each, count: each.length }
      : { fields: [], rows: [], count: each.affectedRows },
  );
}
