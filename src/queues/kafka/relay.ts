import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Address, Reader } from '../../network/address.ts';
import { listen } from '../../network/listen.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';

type ServiceReader = Exclude<Reader, 'tester'>;

/** JoinGroup, Heartbeat and SyncGroup: the requests that hold the id of a group's member. */
const GROUP_REQUESTS = [11, 12, 14];
/** A request starts with its size (4 bytes), kind (2), version (2) and number (4). */
const HEADER = 12;

/**
 * Passes the services' connections on to the broker, to learn which group members are gone. Kafka does not care that a
 * member's connection has closed, and makes its successor wait for the session to time out, by default for 45 s.
 */
export class Relay {
  target: Address | undefined;
  /** Called when a connection that spoke for a member has closed. */
  onDeparture: (() => void) | undefined;
  readonly #context: ResourceContext;
  readonly #servers = new Map<ServiceReader, { server: Server; port: number }>();
  readonly #open = new Map<Socket, Set<string>>();
  #departed: string[] = [];

  constructor(context: ResourceContext) {
    this.#context = context;
    context.link?.adopt(() => this.target ?? {});
  }

  async listen(): Promise<void> {
    const { site, declaration, link } = this.#context;
    for (const reader of ['process', 'container'] as const) {
      if (this.#servers.has(reader)) continue;
      await link?.open(reader);
      const server = createServer({ noDelay: true }, (client) => this.#pass(client, reader));
      this.#servers.set(reader, {
        server,
        port: await listen(server, site.bindAddress, undefined, titleOf(declaration)),
      });
    }
  }

  addressFor(reader: ServiceReader): { host: string; port: number } {
    return { host: this.#context.site.hostFor(reader), port: this.#servers.get(reader)?.port ?? 0 };
  }

  /** A test for the members whose connections have closed since the last call. Undefined when there are none. */
  takeDeparted(): ((memberId: string) => boolean) | undefined {
    const departed = this.#departed;
    this.#departed = [];
    if (departed.length === 0) return undefined;
    return (memberId) => {
      const names = (request: string): boolean => request.includes(memberId);
      return departed.some(names) && ![...this.#open.values()].some((requests) => [...requests].some(names));
    };
  }

  async close(): Promise<void> {
    this.onDeparture = undefined;
    const closed = [...this.#servers.values()].map(({ server }) => new Promise((resolve) => server.close(resolve)));
    for (const socket of this.#open.keys()) socket.destroy();
    await Promise.all(closed);
  }

  #pass(client: Socket, reader: ServiceReader): void {
    const next = this.#context.link?.address('tester') ?? this.target;
    const broker = connect({ host: next?.host, port: next?.ports.get(reader) ?? 0, noDelay: true });
    const requests = new Set<string>();
    this.#open.set(client, requests);
    client.on('error', () => {}).pipe(broker);
    broker.on('error', () => client.destroy()).pipe(client);
    client.on('data', groupRequestReader(requests));
    const depart = (): void => {
      if (!this.#open.delete(client)) return;
      // The broker may be holding back an answer, and would not notice the end before it has given it.
      broker.end(() => broker.destroy());
      client.destroy();
      this.#departed.push(...requests);
      if (requests.size > 0) this.onDeparture?.();
    };
    client.on('end', depart).on('close', depart);
  }
}

/** Collects the distinct group requests in a stream, and skips all others without keeping them. */
function groupRequestReader(requests: Set<string>): (chunk: Buffer) => void {
  let unread = Buffer.alloc(0);
  let toSkip = 0;
  return (chunk) => {
    unread = Buffer.concat([unread, chunk.subarray(toSkip)]);
    toSkip = Math.max(0, toSkip - chunk.length);
    while (unread.length >= HEADER) {
      const end = 4 + unread.readUInt32BE(0);
      if (GROUP_REQUESTS.includes(unread.readUInt16BE(4))) {
        if (unread.length < end) return;
        requests.add(unread.toString('utf8', HEADER, end));
      }
      toSkip = Math.max(0, end - unread.length);
      unread = unread.subarray(end);
    }
  };
}
