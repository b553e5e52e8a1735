import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { importPeer } from '../../files/import-module.ts';
import { endsWithin } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import { formatServerUrl, type ServerUrl } from '../hosting/server-url.ts';

export type Command = readonly (string | Buffer)[];
/** Text comes as bytes, since keys and values may hold any. */
export type Reply = Buffer | string | number | null | readonly Reply[];

interface Client {
  readonly isOpen: boolean;
  sendCommand(command: Command, options: object): Promise<unknown>;
  destroy(): void;
}

export function loadDriver(): Promise<typeof import('redis')> {
  return importPeer('redis', 'A database of the type "redis"', () => import('redis'));
}

/** One session. It never reconnects by itself: what then answers at the address may be another server. */
export class Connection {
  readonly #client: Client;
  readonly #options: object;
  readonly #deadline: number;

  private constructor(client: Client, options: object, deadline: number) {
    this.#client = client;
    this.#options = options;
    this.#deadline = deadline;
  }

  static async open(url: ServerUrl, deadline: number): Promise<Connection> {
    const { createClient, RESP_TYPES } = await loadDriver();
    const client = createClient({ url: formatServerUrl(url), RESP: 2, socket: { reconnectStrategy: false } });
    client.on('error', () => {});
    const connection = new Connection(client, { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } }, deadline);
    await connection.#inTime(client.connect());
    return connection;
  }

  get isOpen(): boolean {
    return this.#client.isOpen;
  }

  async send(...command: Command): Promise<Reply> {
    return (await this.sendAll([command]))[0] ?? null;
  }

  /** In one round trip, with nothing else of ours in between. */
  sendAll(commands: readonly Command[]): Promise<Reply[]> {
    const replies = Promise.all(commands.map((command) => this.#client.sendCommand(command, this.#options)));
    return this.#inTime(replies) as Promise<Reply[]>;
  }

  /** As `sendAll`, and no other client sees a part of it. */
  async transact(commands: readonly Command[]): Promise<readonly Reply[]> {
    const replies = (await this.sendAll([['MULTI'], ...commands, ['EXEC']])).at(-1) as readonly (Reply | Error)[];
    const failure = replies.find((reply) => reply instanceof Error);
    if (failure) throw new ColdframeError(messageOf(failure));
    return replies as readonly Reply[];
  }

  /** The fields of a section of INFO. */
  async info(section: string): Promise<Map<string, string>> {
    const lines = String(await this.send('INFO', section)).matchAll(/^(\w+):(.*?)\r?$/gm);
    return new Map([...lines].map(([, name = '', value = '']) => [name, value]));
  }

  close(): void {
    if (this.isOpen) this.#client.destroy();
  }

  async #inTime<T>(work: Promise<T>): Promise<T> {
    if (await endsWithin(this.#deadline, work)) return work;
    this.close();
    throw new ColdframeError(`The server gave no answer within ${formatDuration(this.#deadline)}`);
  }
}

export async function withConnection<T>(url: ServerUrl, work: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await Connection.open(url, 30_000);
  try {
    return await work(connection);
  } finally {
    connection.close();
  }
}
