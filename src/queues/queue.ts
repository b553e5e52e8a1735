import { setTimeout as pause } from 'node:timers/promises';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { pastLimit } from '../errors/past-limit.ts';
import type { EventData } from '../journal/events.ts';
import type { Reader } from '../network/address.ts';
import { networkReason } from '../network/listen.ts';
import type { MessageType } from '../proto/index.ts';
import type { Endpoint, Resource, ResourceContext } from '../resource/resource.ts';
import { titleOf } from '../resource/title.ts';
import { withDeadline } from '../time/deadline.ts';
import type { Broker, WireMessage } from './broker.ts';
import type { QueueOptions } from './keys.ts';
import { loadTopicTypes } from './topic-types.ts';

/** How long a consumer may keep working on a message after its scenario. */
const LONGEST_SETTLING = 1000;

const EXTRAS = { key: 'a key', headers: 'headers', retain: 'the flag "retain"' } as const;

/** A broker as the lane and its scenarios see it, whatever its technology. */
export class Queue implements Resource {
  readonly name: string;
  readonly topics: readonly string[];
  readonly broker: Broker;
  readonly #context: ResourceContext;
  readonly #options: QueueOptions;
  #types: [filter: string, type: MessageType][] = [];
  #seen = 0;
  #isLost = false;
  #hasStuckConsumer = false;

  constructor(broker: Broker, options: QueueOptions, context: ResourceContext) {
    this.name = context.name;
    this.topics = options.topics;
    this.broker = broker;
    this.#context = context;
    this.#options = options;
    for (const topic of this.topics) {
      const problem = broker.syntax.problem(topic);
      if (problem) throw context.declaration.error(['topics'], `has "${topic}", but on ${broker.product} ${problem}`);
    }
  }

  async start(): Promise<void> {
    this.#types = await loadTopicTypes(this.#options, this.broker.syntax, this.#context);
    await this.broker.start({
      received: (message) => {
        this.#seen++;
        if (!this.has(message.topic)) return;
        const { message_size: limit } = this.#context.config.settings.limits;
        if (message.payload.bytes.length > limit) {
          const problem = `A message on "${message.topic}" is larger than ${limit} bytes.`;
          this.#context.journal.fail(pastLimit(problem, 'message_size'));
          return;
        }
        // A claim of absence would otherwise hold for the very message that it cannot read.
        const unreadable = (error: unknown): void =>
          this.#context.journal.fail(new ColdframeError(`A message on "${message.topic}": ${messageOf(error)}`));
        this.#context.journal.record(this.#eventOf(message, unreadable));
      },
      lost: (reason) => this.#lose(reason),
    });
  }

  get hasDied(): boolean {
    return this.#isLost;
  }

  async diagnose(): Promise<string> {
    await loadTopicTypes(this.#options, this.broker.syntax, this.#context);
    return this.broker.diagnose?.() ?? this.broker.product;
  }

  has(topic: string): boolean {
    return this.topics.some((filter) => this.broker.syntax.covers(filter, topic));
  }

  /** Undefined unless the topic carries Protobuf. */
  typeOf(topic: string): MessageType | undefined {
    return this.#types.find(([filter]) => this.broker.syntax.covers(filter, topic))?.[1];
  }

  encode(topic: string, data: unknown): Uint8Array {
    const type = this.typeOf(topic);
    if (type) return type.encode(data);
    const place = this.#context.declaration.place();
    throw new ColdframeError(`"${topic}" has no message type. Add it to "protobuf" of the queue at ${place}.`);
  }

  /** A topic that nobody watches would make every claim of absence true. */
  requireTopic(topic: string): void {
    const { product, syntax } = this.broker;
    if (!this.has(topic)) {
      const place = this.#context.declaration.place('topics');
      throw new ColdframeError(
        `"${topic}" is not among the "topics" of the queue "${this.name}" (${place}). ${suggest(topic, this.topics)}`,
      );
    }
    const problem = syntax.problem(topic);
    if (problem) throw new ColdframeError(`"${topic}" is no topic: on ${product} ${problem}.`);
  }

  requireCarried(extra: keyof typeof EXTRAS): void {
    const { product, carries } = this.broker;
    if (carries.includes(extra)) return;
    throw new ColdframeError(`The queue "${this.name}" is ${product}, whose messages cannot carry ${EXTRAS[extra]}.`);
  }

  async publish(message: WireMessage, actor: string): Promise<void> {
    this.#depart(message, actor);
    await this.#attempt(`publish to "${message.topic}"`, this.broker.publish(message));
  }

  async request(message: WireMessage, actor: string, timeout: number): Promise<EventData<'message'>> {
    const { broker } = this;
    if (!broker.request) {
      throw new ColdframeError(`The queue "${this.name}" is ${broker.product}. Only NATS has requests and replies.`);
    }
    this.#depart(message, actor);
    const reply = await broker.request(message, timeout);
    const event = this.#eventOf(reply);
    // It is the tester's own, and no message for a claim to count.
    this.#context.journal.record({ ...event, topic: `${message.topic} (reply)`, actor });
    return event;
  }

  async settle(): Promise<boolean> {
    const seen = this.#seen;
    const deadline = performance.now() + LONGEST_SETTLING;
    let hasWaited = false;
    try {
      while (!this.#isLost && (await this.#inTime(this.broker.catchUp())) && !this.#hasStuckConsumer) {
        // It may never acknowledge, so it is waited for once.
        this.#hasStuckConsumer = performance.now() > deadline;
        hasWaited = true;
        await pause(1);
      }
    } catch (error) {
      this.#lose(error);
    }
    return hasWaited || this.#seen !== seen;
  }

  baseline(): Promise<void> {
    return this.#attempt('take its baseline', this.broker.baseline());
  }

  async fingerprint(): Promise<string> {
    return this.broker.fingerprint?.() ?? String(this.#seen);
  }

  async reset(): Promise<void> {
    if (this.#isLost) await this.broker.recover?.();
    this.#isLost = false;
    this.#hasStuckConsumer = false;
    await this.#attempt('reset', this.broker.reset());
  }

  get needsRebuild(): boolean | undefined {
    return this.broker.needsRebuild;
  }

  /** Undefined for a broker whose reset always does. */
  get rebuild(): Resource['rebuild'] {
    const rebuild = this.broker.rebuild?.bind(this.broker);
    return rebuild && (() => this.#attempt('reset', rebuild()).then(() => this.reset()));
  }

  stop(): Promise<void> {
    return this.broker.stop();
  }

  endpoint(reader: Reader): Endpoint {
    return this.broker.endpoint(reader);
  }

  #depart(message: WireMessage, actor: string): void {
    const { topic, key, headers, retain } = message;
    this.requireTopic(topic);
    if (this.broker.syntax.isWildcard(topic)) {
      throw new ColdframeError(`"${topic}" has a wildcard, but a message goes to one topic.`);
    }
    if (key !== undefined) this.requireCarried('key');
    if (Object.keys(headers).length > 0) this.requireCarried('headers');
    if (retain) this.requireCarried('retain');
    this.#context.journal.record({ ...this.#eventOf(message), actor });
  }

  #eventOf({ topic, key, headers, payload }: WireMessage, unreadable?: (error: unknown) => void): EventData<'message'> {
    const lowered = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
    const event = {
      kind: 'message',
      queue: this.name,
      topic,
      key,
      headers: Object.fromEntries(lowered),
      payload,
    } as const;
    try {
      return { ...event, decoded: this.typeOf(topic)?.decode(payload.bytes) };
    } catch (error) {
      unreadable?.(error);
      return event;
    }
  }

  #lose(reason: unknown): void {
    if (this.#isLost) return;
    this.#isLost = true;
    const { declaration, journal } = this.#context;
    journal.fail(
      new ColdframeError(
        `${titleOf(declaration)} (${declaration.place()}) lost its connection to ${this.broker.product}: ${networkReason(reason)}`,
      ),
    );
  }

  #inTime<T>(work: Promise<T>): Promise<T> {
    return withDeadline(this.#context.config.settings.timeouts.request, 'The call to the broker', work);
  }

  async #attempt(what: string, work: Promise<void>): Promise<void> {
    try {
      await this.#inTime(work);
    } catch (error) {
      const problem = `${titleOf(this.#context.declaration)} could not ${what}: ${networkReason(error)}`;
      throw new ColdframeError(problem, { cause: error });
    }
  }
}
