import { setTimeout as pause } from 'node:timers/promises';
import { MsgHdrsImpl, type NatsConnection } from '@nats-io/transport-node';
import { parseJson, stringifyJson } from '../../values/json.ts';
import type { WireMessage } from '../broker.ts';
import { natsSyntax } from './syntax.ts';

const API_DEADLINE = 10_000;
/** The shortest window for duplicates that the server takes, in milliseconds. */
const SHORTEST_WINDOW = 100;

interface Stream {
  readonly config: { readonly name: string; readonly subjects?: readonly string[] };
  readonly state: { messages: number; first_seq: number; last_seq: number; consumer_count: number; subjects?: object };
}

interface Consumer {
  readonly num_ack_pending: number;
  readonly num_pending: number;
  readonly num_waiting: number;
  readonly push_bound?: boolean;
}

interface Stored {
  readonly subject: string;
  readonly hdrs?: string;
  readonly data?: string;
}

/** The baseline of key-value and object buckets, by stream. It outlives a connection. */
export type Buckets = Map<string, { lastSeq: number; entries: Stored[] }>;

/** What JetStream has stored, through its request API. */
export class Streams {
  readonly #connection: NatsConnection;
  /** On a user's server, the only subjects that may be purged. */
  readonly #topics: readonly string[] | undefined;
  readonly #buckets: Buckets;
  #isEnabled = false;
  #lastMessageIdAt: number | undefined;

  constructor(connection: NatsConnection, topics: readonly string[] | undefined, buckets: Buckets) {
    this.#buckets = buckets;
    this.#connection = connection;
    this.#topics = topics;
  }

  /** Returns the topics that hold messages. */
  async open(): Promise<string[]> {
    this.#isEnabled = this.#connection.info?.jetstream === true;
    // The server may have JetStream while this account has none.
    if (this.#isEnabled && this.#topics) await this.#call('INFO').catch(() => (this.#isEnabled = false));
    const occupied = new Set<string>();
    for (const { config, state } of await this.#list()) {
      for (const filter of state.messages > 0 ? (this.#topics ?? []) : []) {
        const info = await this.#call<Stream>(`STREAM.INFO.${config.name}`, { subjects_filter: filter });
        if (Object.keys(info.state.subjects ?? {}).length > 0) occupied.add(filter);
      }
    }
    return [...occupied];
  }

  /** Passes the message on, having noted whether a stream will remember its id. */
  notice(message: WireMessage): WireMessage {
    if ('Nats-Msg-Id' in message.headers) this.#lastMessageIdAt = performance.now();
    return message;
  }

  async hasWorkInFlight(): Promise<boolean> {
    for (const { config, state } of await this.#list()) {
      if (state.messages === 0 || state.consumer_count === 0 || !this.#isWhollyOurs(config)) continue;
      const { consumers } = await this.#call<{ consumers: Consumer[] }>(`CONSUMER.LIST.${config.name}`, {});
      const isBusy = (it: Consumer): boolean =>
        it.num_ack_pending > 0 || (it.num_pending > 0 && (it.num_waiting > 0 || it.push_bound === true));
      if (consumers.some(isBusy)) return true;
    }
    return false;
  }

  /** Key-value and object buckets are state rather than traffic, so what services put there at start-up stays. */
  async baseline(): Promise<void> {
    for (const { config, state } of this.#topics ? [] : await this.#list()) {
      if (!/^(KV|OBJ)_/.test(config.name)) continue;
      const entries: Stored[] = [];
      for (let seq = state.first_seq; entries.length < state.messages; ) {
        const path = `STREAM.MSG.GET.${config.name}`;
        const { message } = await this.#call<{ message: Stored & { seq: number } }>(path, { seq, next_by_subj: '>' });
        entries.push(message);
        seq = message.seq + 1;
      }
      this.#buckets.set(config.name, { lastSeq: state.last_seq, entries });
    }
  }

  /** A purge also drops what consumers have pending or delayed, and keeps the consumers. */
  async reset(): Promise<void> {
    const streams = await this.#list();
    for (const { config, state } of streams) {
      const bucket = this.#buckets.get(config.name);
      if (bucket ? bucket.lastSeq === state.last_seq && bucket.entries.length === state.messages : !state.messages)
        continue;
      const requests = this.#isWhollyOurs(config) ? [{}] : this.#topicsIn(config).map((filter) => ({ filter }));
      for (const request of requests) await this.#call(`STREAM.PURGE.${config.name}`, request);
      if (bucket) bucket.lastSeq = await this.#refill(bucket.entries, state.last_seq);
    }
    await this.#forgetMessageIds(streams.filter(({ config }) => this.#isWhollyOurs(config)));
  }

  async #refill(entries: readonly Stored[], lastSeq: number): Promise<number> {
    for (const { subject, hdrs, data = '' } of entries) {
      const headers = hdrs ? MsgHdrsImpl.decode(Buffer.from(hdrs, 'base64')) : undefined;
      for (const name of headers?.keys() ?? []) if (name.startsWith('Nats-Expected-')) headers?.delete(name);
      await this.#ask(subject, Buffer.from(data, 'base64'), headers);
    }
    return lastSeq + entries.length;
  }

  /** Ids outlive a purge, and would make the stream drop the next scenario's message as a duplicate. */
  async #forgetMessageIds(streams: readonly Stream[]): Promise<void> {
    if (this.#lastMessageIdAt === undefined) return;
    const update = (config: Stream['config'], change: object): Promise<unknown> =>
      this.#call(`STREAM.UPDATE.${config.name}`, { ...config, ...change });
    await pause(Math.max(0, this.#lastMessageIdAt + SHORTEST_WINDOW + 10 - performance.now()));
    for (const { config } of streams) await update(config, { duplicate_window: SHORTEST_WINDOW * 1e6 });
    // The server forgets on a timer that the update sets off, and tells nobody when it has run.
    await pause(20);
    for (const { config } of streams) await update(config, {});
    this.#lastMessageIdAt = undefined;
  }

  #isWhollyOurs({ subjects = [] }: Stream['config']): boolean {
    const isOurs = (subject: string): boolean => !!this.#topics?.some((topic) => natsSyntax.covers(topic, subject));
    return !this.#topics || (subjects.length > 0 && subjects.every(isOurs));
  }

  /** A filter that a stream does not store purges nothing. Streams that only copy others are left alone. */
  #topicsIn({ subjects = [] }: Stream['config']): string[] {
    const overlaps = (topic: string): string[] =>
      subjects.flatMap((it) => (natsSyntax.covers(topic, it) ? [it] : natsSyntax.covers(it, topic) ? [topic] : []));
    return (this.#topics ?? []).flatMap(overlaps);
  }

  async #list(): Promise<Stream[]> {
    const all: Stream[] = [];
    while (this.#isEnabled) {
      const page = await this.#call<{ total: number; streams: Stream[] | null }>('STREAM.LIST', { offset: all.length });
      all.push(...(page.streams ?? []));
      if (all.length >= page.total || !page.streams?.length) break;
    }
    return all;
  }

  #call<T>(path: string, body?: object): Promise<T> {
    return this.#ask(`$JS.API.${path}`, Buffer.from(body ? stringifyJson(body as never) : ''));
  }

  async #ask<T>(subject: string, data: Uint8Array, headers?: MsgHdrsImpl): Promise<T> {
    const reply = await this.#connection.request(subject, data, { timeout: API_DEADLINE, headers });
    const answer = parseJson(reply.string()) as { error?: { description: string } };
    if (answer.error) throw new Error(`JetStream refused ${subject}: ${answer.error.description}`);
    return answer as T;
  }
}
