import { setTimeout as pause } from 'node:timers/promises';
import type { IPublishPacket, MqttClient } from 'mqtt';
import type { Output } from '../../runtimes/output.ts';
import { unlessAborted } from '../../time/deadline.ts';
import type { WireMessage } from '../broker.ts';
import type { Place, Session, SessionListener } from '../server/driver.ts';
import { Echoes } from '../server/echoes.ts';
import { connectMqtt, roundTrip } from './client.ts';
import { Deliveries } from './deliveries.ts';
import { LastingSessions, MOSQUITTO_LOG } from './lasting-sessions.ts';
import { corrections, type Retained, type RetainedMemory } from './retained.ts';
import { mqttSyntax } from './syntax.ts';

/** A client that was just sent a message, or has just been stopped, seems to hold on to one. */
const MOST_LOOKS = 10;

interface Setting {
  readonly place: Place;
  readonly topics: readonly string[];
  readonly memory: RetainedMemory;
  readonly listener: SessionListener;
  /** That of a Mosquitto of ours. */
  readonly output: Output | undefined;
  notice(text: string): void;
}

export class MqttSession implements Session {
  needsRebuild = false;
  readonly #client: MqttClient;
  readonly #setting: Setting;
  readonly #filters: readonly string[];
  readonly #closed = new AbortController();
  readonly #echoes = new Echoes();
  readonly #lasting = new LastingSessions();
  readonly #deliveries: Deliveries | undefined;
  #isDirty = true;
  #replayed: Retained = new Map();

  private constructor(client: MqttClient, setting: Setting) {
    const { place, topics, listener, output } = setting;
    this.#client = client;
    this.#setting = setting;
    this.#deliveries = output && new Deliveries(output);
    const wanted = [...new Set([...(place.isOurs ? ['#'] : []), ...topics])];
    this.#filters = wanted.filter((one) => !wanted.some((other) => other !== one && mqttSyntax.covers(other, one)));
    client.on('message', (_topic, _payload, packet) => this.#onMessage(packet, listener));
    client.on('close', () => {
      this.#closed.abort(new Error('the broker closed the connection'));
      listener.lost(this.#closed.signal.reason);
    });
  }

  static async open(setting: Setting): Promise<MqttSession> {
    const { place, memory } = setting;
    const client = await connectMqtt(place.url, { resubscribe: false });
    const session = new MqttSession(client, setting);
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
    return (await this.#findHolder()) !== undefined;
  }

  async baseline(): Promise<void> {
    this.#setting.memory.baseline = await this.#subscribe();
    this.#deliveries?.clear();
  }

  async reset(): Promise<void> {
    const { place, memory, notice } = this.#setting;
    let holder = await this.#findHolder();
    for (let look = 0; holder !== undefined && look < MOST_LOOKS; look++) {
      await pause(10);
      holder = await this.#findHolder();
    }
    if (holder !== undefined) {
      // Only its own client can empty a session, and it would get the message again whenever it reconnects.
      this.needsRebuild = true;
      notice(`the client "${holder}" did not acknowledge a message, so the services are restarted, which is slower.`);
    }
    if (!this.#isDirty) return;
    await this.#restore(memory.baseline);
    await this.#lasting.drain(place.url);
    this.#echoes.clear();
    this.#isDirty = false;
  }

  async rebuild(): Promise<void> {
    const { memory } = this.#setting;
    memory.baseline = memory.original ?? new Map();
    this.#deliveries?.clear();
    this.#isDirty = true;
    this.needsRebuild = false;
  }

  leave(): Promise<void> {
    return this.#restore(this.#setting.memory.original ?? new Map());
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
    await this.#roundTrip();
    return this.#replayed;
  }

  async #restore(wanted: Retained): Promise<void> {
    const now = await this.#subscribe();
    for (const correction of corrections(this.#setting.memory.used, now, wanted)) {
      await this.#unlessClosed(this.#client.publishAsync(...correction));
    }
    await this.#roundTrip();
  }

  /** Catches up, and names a client with a lasting session that has yet to acknowledge a message. */
  async #findHolder(): Promise<string | undefined> {
    await this.#roundTrip();
    if (!this.#deliveries || !this.#isDirty) return undefined;
    return this.#unlessClosed(this.#deliveries.holderAmong(this.#lasting.connected, this.#client));
  }

  #roundTrip(): Promise<void> {
    return this.#unlessClosed(roundTrip(this.#client));
  }

  #onMessage(packet: IPublishPacket, listener: SessionListener): void {
    const { topic, payload, retain, properties = {} } = packet;
    if (topic === MOSQUITTO_LOG) this.#lasting.read(String(payload));
    else if (retain) this.#replayed.set(topic, packet);
    else if (!this.#isSecondCopy(packet)) {
      this.#setting.memory.used.add(topic);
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
