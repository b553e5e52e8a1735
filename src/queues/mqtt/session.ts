import type { IPublishPacket, MqttClient } from 'mqtt';
import { unlessAborted } from '../../time/deadline.ts';
import type { WireMessage } from '../broker.ts';
import type { Place, Session, SessionListener } from '../server/driver.ts';
import { Echoes } from '../server/echoes.ts';
import { connectMqtt, roundTrip } from './client.ts';
import { LastingSessions, MOSQUITTO_LOG } from './lasting-sessions.ts';
import { mqttSyntax } from './syntax.ts';

type Retained = Map<string, IPublishPacket>;

/** It outlives a connection. */
export interface RetainedMemory {
  /** The topics on which anything was published while we watched. No other topic's retained message is touched. */
  readonly used: Set<string>;
  original?: Retained;
  baseline: Retained;
}

export class MqttSession implements Session {
  readonly #client: MqttClient;
  readonly #place: Place;
  readonly #filters: readonly string[];
  readonly #closed = new AbortController();
  readonly #echoes = new Echoes();
  readonly #lasting = new LastingSessions();
  readonly #memory: RetainedMemory;
  #isDirty = true;
  #replayed: Retained = new Map();

  private constructor(
    client: MqttClient,
    place: Place,
    topics: readonly string[],
    memory: RetainedMemory,
    listener: SessionListener,
  ) {
    this.#client = client;
    this.#place = place;
    this.#memory = memory;
    const wanted = [...new Set([...(place.isOurs ? ['#'] : []), ...topics])];
    this.#filters = wanted.filter((one) => !wanted.some((other) => other !== one && mqttSyntax.covers(other, one)));
    client.on('message', (_topic, _payload, packet) => this.#onMessage(packet, listener));
    client.on('close', () => {
      this.#closed.abort(new Error('the broker closed the connection'));
      listener.lost(this.#closed.signal.reason);
    });
  }

  static async open(
    place: Place,
    topics: readonly string[],
    memory: RetainedMemory,
    listener: SessionListener,
  ): Promise<MqttSession> {
    const client = await connectMqtt(place.url, { resubscribe: false });
    const session = new MqttSession(client, place, topics, memory, listener);
    try {
      // Brokers other than Mosquitto may refuse it.
      if (place.isOurs) await client.subscribeAsync(MOSQUITTO_LOG).catch(() => {});
      const retained = await session.#subscribe();
      memory.original ??= retained;
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async publish(message: WireMessage): Promise<void> {
    const { topic, payload, headers, retain } = message;
    const hasHeaders = Object.keys(headers).length > 0;
    if (hasHeaders && !this.#speaks5) throw new Error('the broker speaks MQTT 3.1.1, which cannot carry headers');
    const properties = {
      ...(payload.mediaType ? { contentType: payload.mediaType } : {}),
      ...(hasHeaders ? { userProperties: headers } : {}),
    };
    await this.#echoes.expect(message, () =>
      this.#unlessClosed(this.#client.publishAsync(topic, Buffer.from(payload.bytes), { qos: 1, retain, properties })),
    );
  }

  async catchUp(): Promise<boolean> {
    await this.#unlessClosed(roundTrip(this.#client));
    return false;
  }

  async baseline(): Promise<void> {
    this.#memory.baseline = await this.#subscribe();
  }

  async reset(): Promise<void> {
    await this.catchUp();
    if (!this.#isDirty) return;
    await this.#restore(this.#memory.baseline);
    await this.#lasting.drain(this.#place.url);
    this.#echoes.clear();
    this.#isDirty = false;
  }

  leave(): Promise<void> {
    return this.#restore(this.#memory.original ?? new Map());
  }

  close(): Promise<void> {
    return this.#client.endAsync(true);
  }

  get #speaks5(): boolean {
    return this.#client.options.protocolVersion === 5;
  }

  /** Returns the retained messages, which each subscription replays. At QoS 0 nothing waits behind a window. */
  async #subscribe(): Promise<Retained> {
    this.#replayed = new Map();
    for (const [index, filter] of this.#filters.entries()) {
      const properties = this.#speaks5 && this.#filters.length > 1 ? { subscriptionIdentifier: index + 1 } : undefined;
      await this.#unlessClosed(this.#client.subscribeAsync(filter, { qos: 0, properties }));
    }
    await this.catchUp();
    return this.#replayed;
  }

  async #restore(wanted: Retained): Promise<void> {
    const now = await this.#subscribe();
    for (const topic of this.#memory.used) {
      const { payload = Buffer.alloc(0), properties: { userProperties, contentType } = {} } = wanted.get(topic) ?? {};
      if (Buffer.from(payload).equals(Buffer.from(now.get(topic)?.payload ?? ''))) continue;
      const properties = { ...(userProperties && { userProperties }), ...(contentType && { contentType }) };
      await this.#unlessClosed(this.#client.publishAsync(topic, payload, { qos: 1, retain: true, properties }));
    }
    await this.catchUp();
  }

  #onMessage(packet: IPublishPacket, listener: SessionListener): void {
    const { topic, payload, retain, properties = {} } = packet;
    if (topic === MOSQUITTO_LOG) this.#lasting.read(String(payload));
    else if (retain) this.#replayed.set(topic, packet);
    else if (!this.#isSecondCopy(packet)) {
      this.#memory.used.add(topic);
      this.#isDirty = true;
      const named = Object.entries(properties.userProperties ?? {});
      const headers = Object.fromEntries(named.map(([name, value]) => [name, [value].flat().join(', ')]));
      const message = { topic, headers, payload: { bytes: Buffer.from(payload), mediaType: properties.contentType } };
      if (!this.#echoes.cancels(message)) listener.received(message);
    }
  }

  /** A broker may send a copy for each filter that fits. Only that for the first counts. */
  #isSecondCopy({ topic, properties }: IPublishPacket): boolean {
    const identifiers = [properties?.subscriptionIdentifier ?? []].flat();
    const first = this.#filters.findIndex((filter) => mqttSyntax.covers(filter, topic));
    return identifiers.length > 0 && !identifiers.includes(first + 1);
  }

  #unlessClosed<T>(work: Promise<T>): Promise<T> {
    return unlessAborted(this.#closed.signal, work);
  }
}
