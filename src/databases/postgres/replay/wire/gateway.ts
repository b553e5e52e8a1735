import { randomBytes } from 'node:crypto';
import { createServer, type Socket } from 'node:net';
import { messageOf } from '../../../../errors/coldframe-error.ts';
import { listen } from '../../../../network/listen.ts';
import { ownReport, writeReport } from './backend.ts';
import { Fields, int32, message, text } from './fields.ts';
import { Peer } from './peer.ts';

const CANCEL_REQUEST = 80_877_102;
const ENCRYPTION_REQUESTS = [80_877_103, 80_877_104];
const VERSION_3 = 3 << 16;
const CLEAR_TEXT_PASSWORD = 3;
const LOGIN_DEADLINE = 60_000;

export interface Client {
  readonly peer: Peer;
  /** From its start-up message, without the user and the database. */
  readonly settings: Readonly<Record<string, string>>;
  /** When it connected, by `performance.now()`. */
  readonly since: number;
}

export interface Backend {
  /** Welcomes the client, and returns when it has gone. */
  serve(client: Client): Promise<void>;
  cancel(request: Buffer): void;
}

/** The address that services get. It does the login itself, so no password or nonce is ever recorded. */
export class Gateway {
  readonly password = randomBytes(16).toString('hex');
  port = 0;
  readonly #database: string;
  readonly #backend: () => Backend;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer({ noDelay: true }, (socket) => void this.#accept(socket));

  constructor(database: string, backend: () => Backend) {
    this.#database = database;
    this.#backend = backend;
  }

  async open(host: string, owner: string): Promise<void> {
    this.port = await listen(this.#server, host, undefined, owner);
  }

  disconnectAll(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.disconnectAll();
    await closed;
  }

  async #accept(socket: Socket): Promise<void> {
    const since = performance.now();
    const peer = new Peer(socket);
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket)).setTimeout(LOGIN_DEADLINE, () => socket.destroy());
    try {
      const settings = await this.#logIn(peer);
      socket.setTimeout(0);
      if (settings) await this.#backend().serve({ peer, settings, since });
    } catch (error) {
      peer.send(writeReport('E', ownReport('FATAL', '08006', messageOf(error))));
    }
    peer.close();
  }

  async #logIn(peer: Peer): Promise<Record<string, string> | undefined> {
    const opening = await peer.read({ isOpening: true });
    if (!opening) return undefined;
    const fields = new Fields(opening.body);
    const code = fields.int32();
    if (code === CANCEL_REQUEST) return void this.#backend().cancel(opening.bytes);
    if (ENCRYPTION_REQUESTS.includes(code)) {
      peer.send(Buffer.from('N'));
      return this.#logIn(peer);
    }
    const refuse = (state: string, problem: string): undefined =>
      void peer.send(writeReport('E', ownReport('FATAL', state, problem)));
    if (code >> 16 !== 3) return refuse('0A000', "snapshots need version 3 of PostgreSQL's protocol");
    const given = new Map<string, string>();
    for (let name = fields.text(); name; name = fields.text()) given.set(name, fields.text());
    const extensions = [...given.keys()].filter((name) => name.startsWith('_pq_.'));
    if (code !== VERSION_3 || extensions.length > 0) {
      peer.send(message('v', [int32(VERSION_3), int32(extensions.length), ...extensions.map(text)]));
    }
    for (const name of extensions) given.delete(name);
    const { user, database = user, ...settings } = Object.fromEntries(given);

    peer.send(message('R', [int32(CLEAR_TEXT_PASSWORD)]));
    const answer = await peer.read();
    if (!answer?.body.equals(text(this.password))) return refuse('28P01', 'password authentication failed');
    if (database !== this.#database) return refuse('3D000', `snapshots cover only the database "${this.#database}"`);
    if (!/utf-?8|unicode/i.test(settings.client_encoding ?? 'utf8')) return refuse('0A000', 'snapshots need UTF-8');
    return settings;
  }
}
