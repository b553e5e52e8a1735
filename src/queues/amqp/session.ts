import amqp, { type Channel, type ChannelModel, type ConfirmChannel, type Message } from 'amqplib';
import type { ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { unlessAborted } from '../../time/deadline.ts';
import type { WireMessage } from '../broker.ts';
import type { Session, SessionListener } from '../server/driver.ts';
import { Echoes } from '../server/echoes.ts';
import { fromDelivery, fromTrace, publishOptions } from './delivery.ts';
import { Emptier } from './emptier.ts';
import type { Routes } from './routes.ts';
import type { VirtualHost } from './virtual-host.ts';

interface Setting {
  readonly url: URL;
  /** Undefined in a virtual host that is not ours, where we only bind a queue of our own. */
  readonly host: VirtualHost | undefined;
  readonly isOurServer: boolean;
  readonly routes: Routes;
  readonly topics: readonly string[];
  readonly context: ResourceContext;
  readonly listener: SessionListener;
}

export async function connectAmqp(url: URL): Promise<ChannelModel> {
  const options = { noDelay: true, timeout: 5000, clientProperties: { connection_name: 'coldframe' } };
  const connection = await amqp.connect(url.href, options);
  // "close" follows, with the same error.
  connection.on('error', () => {});
  return connection;
}

export class AmqpSession implements Session {
  readonly #setting: Setting;
  readonly #connection: ChannelModel;
  readonly #closed = new AbortController();
  readonly #echoes = new Echoes();
  readonly #markers: (() => void)[] = [];
  #watcher!: Channel;
  #inbox = '';
  #emptier: Emptier | undefined;
  /** As the broker knows it, which the trace of a marker tells. */
  #connectionName = '';
  #worker: Promise<ConfirmChannel> | undefined;
  #refusal: unknown;

  private constructor(setting: Setting, connection: ChannelModel) {
    this.#setting = setting;
    this.#connection = connection;
    connection.on('close', (error) => this.#lose(error ?? new Error('the broker closed the connection')));
  }

  static async open(setting: Setting): Promise<AmqpSession> {
    const session = new AmqpSession(setting, await connectAmqp(setting.url));
    try {
      await session.#watch();
      return session;
    } catch (error) {
      await session.close().catch(() => {});
      throw error;
    }
  }

  async publish(message: WireMessage): Promise<void> {
    const { routes } = this.#setting;
    const { exchange, key } = routes.split(message.topic);
    const channel = await this.#channel();
    const send = (): Promise<void> =>
      new Promise((resolve, reject) => {
        const confirm = (error: unknown): void => (error ? reject(this.#refusal ?? error) : resolve());
        channel.publish(exchange, key, Buffer.from(message.payload.bytes), publishOptions(message), confirm);
      });
    await this.#echoes.expect({ ...message, topic: routes.join(exchange, key) }, send);
  }

  async catchUp(): Promise<boolean> {
    const isBusy = (await this.#emptier?.hasWorkInFlight()) ?? false;
    const marked = new Promise<void>((resolve) => this.#markers.push(resolve));
    this.#closed.signal.throwIfAborted();
    this.#watcher.sendToQueue(this.#inbox, Buffer.alloc(0));
    await unlessAborted(this.#closed.signal, marked);
    return isBusy;
  }

  async baseline(): Promise<void> {
    this.#emptier?.baseline();
  }

  async reset(): Promise<void> {
    this.#echoes.clear();
    await this.#emptier?.reset(this.#connectionName);
  }

  get needsRebuild(): boolean {
    return this.#emptier?.needsRebuild ?? false;
  }

  async rebuild(): Promise<void> {
    await this.#emptier?.rebuild();
  }

  async leave(): Promise<void> {}

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #watch(): Promise<void> {
    const { host, isOurServer, routes, topics, context } = this.#setting;
    const channel = await this.#connection.createChannel();
    channel.on('error', (error) => this.#lose(error));
    const { queue } = await channel.assertQueue('', { exclusive: true });
    [this.#watcher, this.#inbox] = [channel, queue];
    if (host) {
      await channel.bindQueue(queue, 'amq.rabbitmq.trace', 'publish.#');
      this.#emptier = new Emptier({
        host,
        ticksOften: isOurServer,
        inbox: queue,
        channel: () => this.#channel(),
        notice: (text) => context.notice(`${titleOf(context.declaration)}: ${text}`),
      });
    }
    for (const { exchange, key } of host ? [] : topics.map((topic) => routes.split(topic))) {
      await channel.bindQueue(queue, exchange, key);
    }
    const onMessage = (message: Message | null): void =>
      message ? this.#onMessage(message) : this.#lose(new Error('our queue was deleted'));
    await channel.consume(queue, onMessage, { noAck: true });
  }

  #onMessage(delivery: Message): void {
    const { host, routes, listener } = this.#setting;
    if (delivery.fields.exchange === '') {
      this.#markers.shift()?.();
      return;
    }
    const message = (host ? fromTrace : fromDelivery)(delivery, routes);
    const { connection, routed_queues = [] } = delivery.properties.headers ?? {};
    if (message.topic === routes.join('', this.#inbox)) {
      this.#connectionName = connection;
      return;
    }
    this.#emptier?.notePublish(routed_queues);
    if (!this.#echoes.cancels(message)) listener.received(message);
  }

  /** The broker closes a channel on any refusal, such as that of an exchange that does not exist. */
  #channel(): Promise<ConfirmChannel> {
    this.#worker ??= this.#connection.createConfirmChannel().then((channel) => {
      this.#refusal = undefined;
      channel.on('error', (error) => {
        this.#refusal = error;
        this.#worker = undefined;
      });
      return channel;
    });
    return this.#worker;
  }

  #lose(reason: unknown): void {
    this.#closed.abort(reason);
    this.#setting.listener.lost(reason);
  }
}
