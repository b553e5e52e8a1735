import { EventEmitter, once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import type { Admin, Consumer, KafkaRecord, RecordsBatch } from '@platformatic/kafka';
import { InFlight } from '../../time/in-flight.ts';
import type { WireMessage } from '../broker.ts';
import { byTopic, listOffsets, listPartitions, type Offsets, type Partition } from './partitions.ts';

/** How long a fetch waits for messages, and so how soon a new topic is noticed. */
const LONG_POLL = 200;
const MOST_BYTES = 16 << 20;
const FAILURES_SURVIVED = 5;
const TRANSACTIONAL = 1 << 4;
const CONTROL = 1 << 5;

/** Reads the watched topics by offset. It joins no group, so it waits for no assignment and takes from nobody. */
export class Tail {
  /** The tester's publishes, whose offsets may become known after a fetch has brought them. */
  readonly publishes = new InFlight();
  /** As `topic/partition/offset`. */
  readonly own = new Set<string>();
  readonly #admin: Admin;
  readonly #consumer: Consumer;
  readonly #isWatched: (topic: string) => boolean;
  readonly #received: (message: WireMessage) => void;
  readonly #progress = new EventEmitter().setMaxListeners(0);
  readonly #over = new AbortController();
  #positions: Offsets = new Map();
  #partitions: Partition[] = [];

  constructor(
    admin: Admin,
    consumer: Consumer,
    isWatched: (topic: string) => boolean,
    received: (message: WireMessage) => void,
  ) {
    this.#admin = admin;
    this.#consumer = consumer;
    this.#isWatched = isWatched;
    this.#received = received;
  }

  /** Returns once it knows where to begin: after what is there now. */
  async start(lost: (reason: unknown) => void): Promise<void> {
    this.#partitions = await listPartitions(this.#admin, this.#isWatched);
    this.#positions = await listOffsets(this.#admin, this.#partitions, 'end');
    this.#follow().catch((error) => {
      this.#over.abort(error);
      lost(error);
    });
  }

  /** Returns once every watched partition has been read up to these offsets. */
  async reach(partitions: readonly Partition[], ends: Offsets): Promise<void> {
    const isBehind = ({ id, topic }: Partition): boolean =>
      this.#isWatched(topic) && (this.#positions.get(id) ?? 0n) < (ends.get(id) ?? 0n);
    while (partitions.some(isBehind)) await once(this.#progress, 'fetched', { signal: this.#over.signal });
  }

  stop(): void {
    this.#over.abort();
  }

  async #follow(): Promise<void> {
    let listedAt = performance.now();
    for (let failures = 0; !this.#over.signal.aborted; ) {
      try {
        if (failures > 0 || performance.now() - listedAt >= LONG_POLL) {
          await this.#relist(failures > 0);
          listedAt = performance.now();
        }
        const leaders = [...new Set(this.#partitions.map(({ leader }) => leader))];
        // An idle leader must not hold up the others for long.
        const wait = leaders.length > 1 ? 10 : LONG_POLL;
        await (leaders.length === 0 ? pause(20) : Promise.all(leaders.map((leader) => this.#fetch(leader, wait))));
        failures = 0;
      } catch (error) {
        // A topic that is being made or deleted fails for a moment.
        if (++failures > FAILURES_SURVIVED) throw error;
        await pause(20 * failures);
      }
      this.#progress.emit('fetched');
    }
  }

  async #relist(afterFailure: boolean): Promise<void> {
    this.#partitions = await listPartitions(this.#admin, this.#isWatched);
    if (!afterFailure) return;
    for (const [id, start] of await listOffsets(this.#admin, this.#partitions, 'start')) {
      if (start > (this.#positions.get(id) ?? 0n)) this.#positions.set(id, start);
    }
  }

  async #fetch(node: number, maxWaitTime: number): Promise<void> {
    const led = this.#partitions.filter(({ leader }) => leader === node);
    const topics = byTopic(led, ({ id, index }) => ({
      partition: index,
      fetchOffset: this.#positions.get(id) ?? 0n,
      currentLeaderEpoch: -1,
      lastFetchedEpoch: -1,
      partitionMaxBytes: MOST_BYTES,
    })).map(({ name, partitions }) => ({
      topicId: led.find(({ topic }) => topic === name)?.topicId ?? '',
      partitions,
    }));
    const request = { node, topics, maxWaitTime, minBytes: 1, maxBytes: MOST_BYTES, isolationLevel: 1 };
    const { responses } = await this.#consumer.fetch(request);
    await this.publishes.drain(30_000);
    for (const { topicId, partitions } of responses) {
      for (const { partitionIndex, records = [] } of partitions) {
        const partition = led.find(({ id }) => id === `${topicId}/${partitionIndex}`);
        if (partition) this.#read(partition, records);
      }
    }
  }

  #read({ id, topic, index }: Partition, batches: readonly RecordsBatch[]): void {
    for (const [at, batch] of batches.entries()) {
      const position = this.#positions.get(id) ?? 0n;
      for (const record of batch.attributes & CONTROL || isAborted(batch, batches.slice(at)) ? [] : batch.records) {
        const offset = batch.firstOffset + BigInt(record.offsetDelta);
        if (offset >= position && !this.own.delete(`${topic}/${index}/${offset}`))
          this.#received(toMessage(topic, record));
      }
      this.#positions.set(id, batch.firstOffset + BigInt(batch.lastOffsetDelta + 1));
    }
  }
}

/** The library drops only a producer's last aborted transaction in each answer. */
function isAborted({ attributes, producerId }: RecordsBatch, later: readonly RecordsBatch[]): boolean {
  const marker =
    attributes & TRANSACTIONAL && later.find((it) => it.producerId === producerId && it.attributes & CONTROL);
  return !!marker && marker.records[0]?.key?.readInt16BE(2) === 0;
}

function toMessage(topic: string, { key, value, headers: pairs }: KafkaRecord): WireMessage {
  const headers = new Map<string, string>();
  for (const [name, text] of pairs.map((pair) => pair.map((part) => String(part ?? '')) as [string, string])) {
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${text}` : text);
  }
  return {
    topic,
    key: key?.toString(),
    headers: Object.fromEntries(headers),
    payload: { bytes: Buffer.from(value ?? []) },
  };
}
