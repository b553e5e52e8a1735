import { createRequire } from 'node:module';
import { createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Aedes, AedesPublishPacket, Client } from 'aedes';
import { hostAndPort, type Reader } from '../../network/address.ts';
import { listen } from '../../network/listen.ts';
import type { Endpoint, ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import type { Broker, BrokerListener, WireMessage } from '../broker.ts';
import { EmbeddedStore } from './embedded-store.ts';
import { mqttSyntax } from './syntax.ts';

/** An MQTT broker inside the tester, which so needs no connection of its own. */
export class EmbeddedMqtt implements Broker {
  readonly product = 'the embedded MQTT 3.1.1 broker';
  readonly syntax = mqttSyntax;
  readonly carries = ['retain'] as const;
  readonly #resets: boolean;
  readonly #context: ResourceContext;
  readonly #server = createServer({ noDelay: true });
  readonly #sockets = new Set<Socket>();
  /** For each client, its deliveries that it has yet to acknowledge. */
  readonly #unacknowledged = new Map<Client, number>();
  #aedes!: Aedes;
  #store!: EmbeddedStore;
  #port = 0;

  constructor(resets: boolean, context: ResourceContext) {
    this.#resets = resets;
    this.#context = context;
  }

  async start(listener: BrokerListener): Promise<void> {
    const { Aedes } = await import('aedes');
    skipNumberCache();
    const aedes = await Aedes.createBroker({
      // Before it is passed on, so that a cause stands before its effect in the journal. Last wills come here too.
      authorizePublish: (_client, packet, done) => {
        if (packet.topic.startsWith('$SYS/')) return done(new Error('$SYS/ is reserved'));
        if (packet.qos < 2 || !packet.dup) {
          listener.received({ topic: packet.topic, payload: { bytes: Buffer.from(packet.payload) }, headers: {} });
        }
        done(null);
      },
      authorizeForward: (client, packet) => {
        if (this.#awaitsAcknowledgement(client, packet)) this.#count(client, 1);
        return packet;
      },
    });
    this.#aedes = aedes;
    this.#store = new EmbeddedStore(aedes);
    aedes.on('ack', (_packet, client) => this.#count(client, -1));
    aedes.on('clientDisconnect', (client) => this.#unacknowledged.delete(client));
    this.#server.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
      aedes.handle(socket);
    });
    const { site, declaration } = this.#context;
    this.#port = await listen(this.#server, site.bindAddress, undefined, titleOf(declaration));
  }

  publish({ topic, payload, retain = false }: WireMessage): Promise<void> {
    const packet = { cmd: 'publish', topic, payload: Buffer.from(payload.bytes), qos: 1, dup: false, retain } as const;
    return new Promise((resolve, reject) =>
      this.#aedes.publish(packet, (error) => (error ? reject(error) : resolve())),
    );
  }

  async catchUp(): Promise<boolean> {
    // The first turn may end before the sockets are read, and the broker passes a message on in the one after.
    for (let turn = 0; turn < 3; turn++) await nextTurn();
    return this.#unacknowledged.size > 0;
  }

  async baseline(): Promise<void> {
    if (this.#resets) await this.#store.baseline();
  }

  fingerprint(): Promise<string> {
    return this.#store.fingerprint();
  }

  async reset(): Promise<void> {
    this.#unacknowledged.clear();
    if (this.#resets) await this.#store.reset();
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    if (this.#aedes) await new Promise<void>((resolve) => this.#aedes.close(resolve));
    await closed;
  }

  endpoint(reader: Reader): Endpoint {
    const host = this.#context.site.hostFor(reader);
    return { host, ports: new Map([['mqtt', this.#port]]), url: `mqtt://${hostAndPort(host, this.#port)}` };
  }

  #awaitsAcknowledgement(client: Client, { topic, qos }: AedesPublishPacket): boolean {
    const { subscriptions } = client as Client & { subscriptions: Record<string, { qos: number }> };
    const isWanted = ([filter, wanted]: [string, { qos: number }]): boolean =>
      wanted.qos > 0 && mqttSyntax.covers(filter, topic);
    return qos > 0 && Object.entries(subscriptions).some(isWanted);
  }

  #count(client: Client, change: number): void {
    const count = (this.#unacknowledged.get(client) ?? 0) + change;
    if (count > 0 && !client.closed) this.#unacknowledged.set(client, count);
    else this.#unacknowledged.delete(client);
  }
}

/** Before its first packet, Aedes's encoder would fill a cache of 65,536 buffers, while a service waits to connect. */
function skipNumberCache(): void {
  const besideAedes = createRequire(createRequire(import.meta.url).resolve('aedes'));
  (besideAedes('mqtt-packet') as { writeToStream: { cacheNumbers: boolean } }).writeToStream.cacheNumbers = false;
}
