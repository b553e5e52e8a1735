import type { Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { portOf } from '../../network/address.ts';
import type { WireMessage } from '../broker.ts';
import type { Place, Session, SessionListener } from '../server/driver.ts';
import { Echoes } from '../server/echoes.ts';
import { callApi } from '../server/http-api.ts';
import { subscribe } from './subscription.ts';

interface Channel {
  readonly channel_name: string;
  readonly depth: number;
  readonly in_flight_count: number;
  readonly deferred_count: number;
  readonly client_count: number;
  readonly paused: boolean;
}

interface Topic {
  readonly topic_name: string;
  readonly depth: number;
  readonly paused: boolean;
  readonly channels: readonly Channel[];
}

interface NsqOptions {
  readonly topics: readonly string[];
  readonly channels: Readonly<Record<string, readonly string[]>>;
}

/** Our channel is never seen empty on a topic that someone keeps publishing to. */
const MOST_LOOKS = 100;

const holdsAny = (channel: Channel): boolean => channel.depth + channel.in_flight_count + channel.deferred_count > 0;

/** Watches each topic through a channel of its own, which gets a copy of every message. */
export class NsqSession implements Session {
  readonly #place: Place;
  readonly #api: URL;
  readonly #options: NsqOptions;
  readonly #channel: string;
  readonly #sockets: Socket[] = [];
  readonly #echoes = new Echoes();
  /** The topics that were there before the lane. */
  #kept: readonly string[] = [];

  constructor(place: Place, api: URL, options: NsqOptions, channel: string) {
    this.#place = place;
    this.#api = api;
    this.#options = options;
    this.#channel = channel;
  }

  async open(listener: SessionListener): Promise<this> {
    const before = await this.#topics();
    this.#kept = before.map((it) => it.topic_name);
    listener.found(before.filter((it) => it.depth > 0 || it.channels.some(holdsAny)).map((it) => it.topic_name));
    const backlog = before.find(({ depth, channels }) => depth > 0 && channels.length === 0);
    if (backlog && !this.#place.isOurs) {
      throw new Error(`"${backlog.topic_name}" keeps messages for its first channel, which watching it would take`);
    }
    try {
      for (const [topic, channels] of Object.entries(this.#options.channels)) {
        await this.#post('/topic/create', { topic });
        for (const channel of channels) await this.#post('/channel/create', { topic, channel });
      }
      for (const topic of new Set(this.#options.topics)) await this.#watch(topic, listener);
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  publish(message: WireMessage): Promise<void> {
    return this.#echoes.expect(message, () => this.#post('/pub', { topic: message.topic }, message.payload.bytes));
  }

  async catchUp(): Promise<boolean> {
    const isFlowing = (it: Channel): boolean =>
      it.in_flight_count > 0 || (it.depth > 0 && it.client_count > 0 && !it.paused);
    for (let round = 0; round < MOST_LOOKS; round++) {
      const topics = (await this.#topics()).filter(({ paused, channels }) => !paused && channels.length > 0);
      const flowing = topics.flatMap(({ channels }) => channels).filter(isFlowing);
      if (topics.some(({ depth }) => depth > 0)) return true;
      if (!flowing.some(({ channel_name }) => channel_name === this.#channel)) return flowing.length > 0;
      await pause(1);
    }
    return true;
  }

  /** Emptying a channel also drops what is in flight or deferred. */
  async reset(): Promise<void> {
    for (const { topic_name: topic, depth, channels } of await this.#topics()) {
      if (depth > 0) await this.#post('/topic/empty', { topic });
      for (const { channel_name: channel } of channels.filter(holdsAny)) {
        await this.#post('/channel/empty', { topic, channel });
      }
    }
    this.#echoes.clear();
  }

  get leaveTask(): Session['leaveTask'] {
    return { module: new URL('./leave-task.js', import.meta.url), data: { api: this.#api.href, kept: this.#kept } };
  }

  async leave(kept = this.#kept): Promise<void> {
    await this.reset();
    for (const socket of this.#sockets) socket.removeAllListeners('close').destroy();
    for (const { topic_name: topic } of await this.#topics()) {
      if (!kept.includes(topic)) await this.#post('/topic/delete', { topic });
    }
  }

  async close(): Promise<void> {
    for (const socket of this.#sockets) socket.destroy();
  }

  async #watch(topic: string, listener: SessionListener): Promise<void> {
    const received = (bytes: Buffer): void => {
      const message = { topic, headers: {}, payload: { bytes } };
      if (!this.#echoes.cancels(message)) listener.received(message);
    };
    const subscriber = { received, lost: listener.lost };
    this.#sockets.push(
      await subscribe(this.#place.host, portOf(this.#place) ?? 0, `${topic} ${this.#channel}`, subscriber),
    );
  }

  async #topics(): Promise<Topic[]> {
    const stats = await callApi(this.#api, 'GET', '/stats?format=json&include_clients=false&include_mem=false');
    const { topics } = JSON.parse(stats) as { topics: Topic[] | null };
    return (topics ?? []).filter(({ topic_name }) => this.#place.isOurs || this.#options.topics.includes(topic_name));
  }

  #post(path: string, query: Record<string, string>, body?: Uint8Array): Promise<string> {
    return callApi(this.#api, 'POST', `${path}?${new URLSearchParams(query)}`, body);
  }
}
