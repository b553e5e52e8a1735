import { Admin, type BaseOptions, Consumer, Producer } from '@platformatic/kafka';
import { messageOf } from '../../errors/coldframe-error.ts';
import { portOf } from '../../network/address.ts';
import type { WireMessage } from '../broker.ts';
import type { Place, Session, SessionListener } from '../server/driver.ts';
import { credentialsOf } from '../server/place.ts';
import { advanceIdleGroups, deleteRecords, evictMembers } from './emptying.ts';
import { listOffsets, listPartitions, type Offsets, type Partition } from './partitions.ts';
import type { Relay } from './relay.ts';
import { retry } from './retry.ts';
import { kafkaSyntax } from './syntax.ts';
import { Tail } from './tail.ts';

interface KafkaOptions {
  readonly topics: readonly string[];
  readonly partitions: number;
  readonly create_topics: boolean;
  readonly reset: boolean;
}

export function clientOptions(place: Place): BaseOptions {
  const { user: username, password } = credentialsOf(place.url);
  const mechanism = (place.url.searchParams.get('mechanism') ?? 'PLAIN') as 'PLAIN';
  return {
    clientId: 'coldframe',
    bootstrapBrokers: [{ host: place.host, port: portOf(place) ?? 0 }],
    retries: 0,
    ...(place.url.protocol === 'kafkas:' ? { tls: {} } : {}),
    ...(username ? { sasl: { mechanism, username, password } } : {}),
  };
}

/** The library's own message says only that something failed. */
function rootCause(error: unknown): Error {
  const inner =
    error instanceof AggregateError ? error.errors.at(-1) : error instanceof Error ? error.cause : undefined;
  return inner ? rootCause(inner) : error instanceof Error ? error : new Error(messageOf(error));
}

export function plainly<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(rootCause(error)));
}

export async function greetKafka(place: Place): Promise<void> {
  const admin = new Admin(clientOptions(place));
  try {
    const { brokers } = await plainly(admin.metadata({ topics: [] }));
    if (brokers.size === 0) throw new Error('no broker has registered yet');
  } finally {
    await admin.close();
  }
}

export class KafkaSession implements Session {
  readonly #admin: Admin;
  readonly #producer: Producer;
  readonly #consumer: Consumer;
  readonly #tail: Tail;
  readonly #relay: Relay;
  readonly #isWatched: (topic: string) => boolean;
  readonly #mayEmpty: (topic: string) => boolean;
  #created: string[] = [];
  #emptied: { partitions: Partition[]; ends: Offsets } = { partitions: [], ends: new Map() };
  #evictions = Promise.resolve();

  private constructor(place: Place, { topics }: KafkaOptions, relay: Relay, listener: SessionListener) {
    const options = clientOptions(place);
    this.#admin = new Admin(options);
    this.#producer = new Producer({ ...options, autocreateTopics: true, retries: 20, retryDelay: 50 });
    this.#consumer = new Consumer({ ...options, groupId: 'coldframe' });
    this.#relay = relay;
    this.#isWatched = (topic) => topics.some((filter) => kafkaSyntax.covers(filter, topic));
    this.#mayEmpty = (topic) => place.isOurs || this.#isWatched(topic);
    this.#tail = new Tail(this.#admin, this.#consumer, this.#isWatched, listener.received);
  }

  static async open(place: Place, options: KafkaOptions, relay: Relay, listener: SessionListener): Promise<Session> {
    const session = new KafkaSession(place, options, relay, listener);
    try {
      await plainly(session.#open(place, options, listener));
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async publish({ topic, key, headers, payload }: WireMessage): Promise<void> {
    const named = new Map(Object.entries(headers).map(([name, value]) => [Buffer.from(name), Buffer.from(value)]));
    const message = {
      topic,
      key: key === undefined ? key : Buffer.from(key),
      value: Buffer.from(payload.bytes),
      headers: named,
    };
    const end = this.#tail.publishes.begin();
    try {
      const { offsets = [] } = await plainly(this.#producer.send({ messages: [message], acks: -1 }));
      for (const { partition, offset } of offsets) this.#tail.own.add(`${topic}/${partition}/${offset}`);
    } finally {
      end();
    }
  }

  async catchUp(): Promise<boolean> {
    await this.#readToEnd(this.#isWatched);
    return false;
  }

  async reset(): Promise<void> {
    await this.#evict();
    const { partitions, ends } = await this.#readToEnd(this.#mayEmpty);
    const written = partitions.filter(({ id }) => (ends.get(id) ?? 0n) > (this.#emptied.ends.get(id) ?? 0n));
    if (written.length > 0) await plainly(deleteRecords(this.#admin, written, ends));
    this.#emptied = { partitions, ends };
    await plainly(advanceIdleGroups(this.#admin, partitions, ends));
  }

  get leaveTask(): Session['leaveTask'] {
    return { module: new URL('./leave-task.js', import.meta.url), data: { created: this.#created } };
  }

  async leave(): Promise<void> {
    await this.reset();
    this.#tail.stop();
    if (this.#created.length > 0) await plainly(this.#admin.deleteTopics({ topics: this.#created }));
  }

  async close(): Promise<void> {
    this.#relay.onDeparture = undefined;
    this.#tail.stop();
    await Promise.allSettled([this.#admin.close(), this.#producer.close(), this.#consumer.close()]);
  }

  async #open(place: Place, options: KafkaOptions, listener: SessionListener): Promise<void> {
    const admin = this.#admin;
    if (!place.isOurs) {
      const partitions = await listPartitions(admin, this.#isWatched);
      const [starts, ends] = [
        await listOffsets(admin, partitions, 'start'),
        await listOffsets(admin, partitions, 'end'),
      ];
      listener.found([
        ...new Set(partitions.filter(({ id }) => starts.get(id) !== ends.get(id)).map((it) => it.topic)),
      ]);
    }
    const existing = await admin.listTopics();
    const named = [...new Set(options.topics)].filter((topic) => !kafkaSyntax.isWildcard(topic));
    if (options.create_topics && (place.isOurs || options.reset)) {
      this.#created = named.filter((topic) => !existing.includes(topic));
    }
    if (this.#created.length > 0)
      await admin.createTopics({ topics: this.#created, partitions: options.partitions, replicas: -1 });
    // The first to ask makes the broker create the topic of groups' offsets, and is told to come back later.
    if (place.isOurs) {
      await retry(500, () => admin.describeGroups({ groups: ['coldframe'] }));
      // After a crash it remembers the members of services that have since been stopped.
      await retry(500, () => evictMembers(admin, () => true));
    }
    await retry(500, async () => {
      await admin.metadata({ topics: this.#created, forceUpdate: true });
      await this.#tail.start((error) => listener.lost(rootCause(error)));
    });
    this.#relay.onDeparture = () => void this.#evict();
  }

  async #readToEnd(isWanted: (topic: string) => boolean): Promise<{ partitions: Partition[]; ends: Offsets }> {
    // A topic that has just been made has no leader for a moment.
    const found = await plainly(
      retry(10, async () => {
        const partitions = await listPartitions(this.#admin, isWanted);
        return { partitions, ends: await listOffsets(this.#admin, partitions, 'end') };
      }),
    );
    await plainly(this.#tail.reach(found.partitions, found.ends));
    return found;
  }

  /** A failure costs only time: the member may have left meanwhile, and otherwise times out. */
  #evict(): Promise<void> {
    this.#evictions = this.#evictions.then(async () => {
      const hasDeparted = this.#relay.takeDeparted();
      if (!hasDeparted) return;
      await evictMembers(this.#admin, hasDeparted)
        // A group's offsets can be moved only while it has no members, which the last reset may not have found.
        .then(() => advanceIdleGroups(this.#admin, this.#emptied.partitions, this.#emptied.ends))
        .catch(() => {});
    });
    return this.#evictions;
  }
}
