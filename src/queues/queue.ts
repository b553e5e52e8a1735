import { setTimeout as pause } from 'node:timers/promises';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { pastLimit } from '../errors/past-limit.ts';
import type { EventData } from '../journal/events.ts';
import type { Reader } from '../network/address.ts';
import { networkReason } from '../network/listen.ts';
import type { Endpoint, Resource, ResourceContext } from '../resource/resource.ts';
import { titleOf } from '../resource/title.ts';
import { withDeadline } from '../time/deadline.ts';
import type { Broker, WireMessage } from './broker.ts';
import type { QueueOptions } from './keys.ts';
import { WatchedTopics } from './watched-topics.ts';

/** How long a consumer may keep working on a message after its scenario. */
const LONGEST_SETTLING = 1000;

/** Enough to show where a service publishes instead. */
const MOST_UNWATCHED = 10;

/** A broker as the lane and its scenarios see it, whatever its technology. */
export class Queue implements Resource {
  readonly name: string;
  readonly topics: readonly string[];
  readonly broker: Broker;
  readonly watched: WatchedTopics;
  /** Other topics on which the broker has reported a message in this scenario. */
  readonly unwatched = new Set<string>();
  readonly #context: ResourceContext;
  #seen = 0;
  #isLost = false;
  #hasStuckConsumer = false;

  constructor(broker: Broker, options: QueueOptions, context: ResourceContext) {
    this.name = context.name;
    this.topics = options.topics;
    this.broker = broker;
    this.#context = context;
    this.watched = new WatchedTopics(broker, options, context);
  }

  async start(): Promise<void> {
    await this.watched.loadTypes();
    await this.broker.start({ received: (message) => this.#receive(message), lost: (reason) => this.#lose(reason) });
  }

  get hasDied(): boolean {
    return this.#isLost;
  }

  async diagnose(): Promise<string> {
    await this.watched.loadTypes();
    return this.broker.diagnose?.() ?? this.broker.product;
  }

  async beginScenario(): Promise<void> {
    this.unwatched.clear();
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
    this.watched.requireSendable(message);
    this.#context.journal.record({ ...this.#eventOf(message), actor });
  }

  #receive(message: WireMessage): void {
    const { topic, payload } = message;
    const { config, journal } = this.#context;
    const { message_size: limit } = config.settings.limits;
    this.#seen++;
    if (!this.watched.has(topic)) {
      if (this.unwatched.size < MOST_UNWATCHED) this.unwatched.add(topic);
    } else if (payload.bytes.length > limit) {
      journal.fail(pastLimit(`A message on "${topic}" is larger than ${limit} bytes.`, 'message_size'));
    } else {
      // A claim of absence would otherwise hold for the very message that it cannot read.
      const unreadable = (error: unknown): void =>
        journal.fail(new ColdframeError(`A message on "${topic}": ${messageOf(error)}`));
      journal.record(this.#eventOf(message, unreadable));
    }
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
      return { ...event, decoded: this.watched.typeOf(topic)?.decode(payload.bytes) };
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
