import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Address, Reader, Site } from '../network/address.ts';
import { listen } from '../network/listen.ts';
import { DelayLine } from './delay-line.ts';

/** In some protocols the server speaks first, and the client would wait for ever. */
const WAIT_FOR_FIRST_WORD = 500;

interface Connection {
  readonly sockets: readonly Socket[];
  readonly line: DelayLine;
}

/** A TCP proxy between the services and one resource, which a scenario can cut or slow down. The tester goes round it. */
export class Link {
  /** The services that were given its address. */
  readonly users = new Set<string>();
  /** Whether the resource sends its clients through the link itself, so that its own addresses stand. */
  isAdopted = false;
  readonly #site: Site;
  readonly #title: string;
  #target: () => Partial<Address>;
  readonly #listeners = new Map<string, { server: Server; port: number }>();
  readonly #connections = new Set<Connection>();
  #isCut = false;
  #delay = 0;

  /** `target` is asked for each connection, since a service may move. */
  constructor(title: string, site: Site, target: () => Partial<Address>) {
    this.#title = title;
    this.#site = site;
    this.#target = target;
  }

  /** For a server that tells its clients where to connect, and so would lead them round a link placed before it. */
  adopt(target: () => Partial<Address>): void {
    this.isAdopted = true;
    this.#target = target;
  }

  /** Listens in front of the target's port of that name. */
  async open(portName: string): Promise<number> {
    const known = this.#listeners.get(portName);
    if (known) return known.port;
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => this.#relay(socket, portName));
    const port = await listen(server, this.#site.bindAddress, undefined, this.#title);
    this.#listeners.set(portName, { server, port });
    return port;
  }

  address(reader: Reader): Address {
    return {
      host: this.#site.hostFor(reader),
      ports: new Map([...this.#listeners].map(([name, { port }]) => [name, port])),
    };
  }

  /** Resets every open connection, and each new one. */
  cut(): void {
    this.#isCut = true;
    for (const connection of this.#connections) this.#drop(connection);
  }

  /** Holds back what the services send, so that each round trip takes that much longer. */
  delay(milliseconds: number): void {
    this.#delay = milliseconds;
    for (const { line } of this.#connections) line.release();
  }

  restore(): void {
    this.#isCut = false;
    this.delay(0);
  }

  async close(): Promise<void> {
    this.cut();
    await Promise.all([...this.#listeners.values()].map(({ server }) => new Promise((closed) => server.close(closed))));
  }

  #relay(client: Socket, portName: string): void {
    const { host, ports } = this.#target();
    const port = ports?.get(portName);
    if (this.#isCut || port === undefined) {
      turnAway(client);
      return;
    }
    const server = connect({ host, port, allowHalfOpen: true, noDelay: true });
    const connection = { sockets: [client, server], line: new DelayLine(() => this.#delay) };
    this.#connections.add(connection);
    for (const socket of connection.sockets) {
      socket.on('error', () => this.#drop(connection));
      socket.on('close', () => {
        if (client.closed && server.closed) this.#drop(connection);
      });
    }
    client.pipe(connection.line).pipe(server).pipe(client);
  }

  #drop(connection: Connection): void {
    this.#connections.delete(connection);
    connection.line.destroy();
    connection.sockets.forEach(hangUp);
  }
}

/** Node 20's fetch never settles when its first connection is reset before it has written, so the client speaks first. */
function turnAway(client: Socket): void {
  const reset = (): void => hangUp(client);
  client.on('error', () => {}).once('data', reset);
  client.setTimeout(WAIT_FOR_FIRST_WORD, reset);
}

function hangUp(socket: Socket): void {
  // Node can reset neither a socket that is still connecting nor one that it has begun to shut down.
  if (socket.readyState === 'open') socket.resetAndDestroy();
  else socket.destroy();
}
