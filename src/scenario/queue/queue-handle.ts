import { AssertionError } from 'chai';
import { ColdframeError, indent } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { compare, formatDifferences, nearestMatch } from '../../match/index.ts';
import type { Queue } from '../../queues/queue.ts';
import type { ValueObject } from '../../values/value.ts';
import type { Wait } from '../claim.ts';
import { limitOf } from '../claim.ts';
import { expectOccurrences } from '../occurrences.ts';
import type { Scenario } from '../scenario.ts';
import { Allotment, type Allotted, type Fit } from './allotment.ts';
import { type Expectation, expectationOf, type MessageWait, timesOf } from './expectation.ts';
import { messageFrom, type QueueMessage } from './message.ts';
import { type OutgoingMessage, toWire } from './outgoing.ts';

const allotments = new WeakMap<Scenario, Map<Queue, Allotment>>();

/** Publishes, and makes claims about what others published in this scenario. */
export class QueueHandle {
  readonly #scenario: Scenario;
  readonly #name: string | undefined;
  readonly #actor: string;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined, actor = 'I') {
    this.#scenario = scenario;
    this.#name = name;
    this.#actor = actor;
    if (name !== undefined) scenario.registry.pick({ name, section: 'queues' });
  }

  /** Returns once the broker has the message. */
  async publish(topic: string, message: OutgoingMessage): Promise<void> {
    const queue = this.#queueOf(topic);
    const wire = toWire(topic, message, (data) => queue.watched.encode(topic, data));
    this.#scenario.beginAction();
    await queue.publish(wire, this.#actor);
  }

  /** NATS only. Returns the reply. */
  async request(topic: string, message: OutgoingMessage, wait: Pick<Wait, 'within'> = {}): Promise<QueueMessage> {
    const queue = this.#queueOf(topic);
    const wire = toWire(topic, message, (data) => queue.watched.encode(topic, data));
    const timeout = limitOf(wait, this.#scenario.config.settings.timeouts);
    this.#scenario.beginAction();
    return messageFrom(await queue.request(wire, this.#actor, timeout));
  }

  /** Those of this scenario so far, the tester's own aside. */
  messages(topic: string): QueueMessage[] {
    return this.#on(this.#queueOf(topic), topic);
  }

  /** Waits for a message that matches and that no other `expectMessage` needs. Bytes are compared as bytes. */
  async expectMessage(topic: string, matching?: unknown, wait: MessageWait = {}): Promise<QueueMessage> {
    const queue = this.#queueOf(topic);
    const expectation = this.#expectation(queue, topic, matching, wait);
    const fit = fitOf(queue, topic, expectation);
    const allotment = this.#allotment(queue);
    let allotted: Allotted | undefined;
    const check = (): Allotted => {
      allotted ??= allotment.take(fit, this.#all(queue));
      if (allotted) return allotted;
      const wanted = expectation.pattern ? 'a message that matches' : 'a message';
      throw new AssertionError(`Expected "${topic}" to receive ${wanted}. ${this.#whyNot(queue, topic, expectation)}`);
    };
    const { message, captures } = await this.#scenario.claim({ check, looksAt: 'journal' }, timesOf(wait));
    this.#scenario.variables.setAll(captures);
    return message;
  }

  /** Exactly this many match in the whole scenario, whether or not `expectMessage` took them. */
  async expectCount(topic: string, count: number, matching?: unknown, wait: MessageWait = {}): Promise<QueueMessage[]> {
    if (typeof count !== 'number') throw new ColdframeError('expectCount() needs the number of messages.');
    const queue = this.#queueOf(topic);
    const { pattern, view } = this.#expectation(queue, topic, matching, wait);
    const claim = {
      expectation: `"${topic}" to receive a message`,
      candidates: () => this.#on(queue, topic).map((item) => ({ item, value: view(item) })),
      context: () => this.#elsewhere(queue, topic),
      pattern,
      times: count,
    };
    return expectOccurrences(this.#scenario, claim, timesOf(wait));
  }

  async expectNoMessage(topic: string, matching?: unknown, wait: MessageWait = {}): Promise<void> {
    await this.expectCount(topic, 0, matching, wait);
  }

  #queueOf(topic: string): Queue {
    const { registry } = this.#scenario;
    const queues = registry.list('queues').flatMap(({ resource }) => ('broker' in resource ? [resource as Queue] : []));
    if (this.#name === undefined && queues.length > 1 && !queues.some((queue) => queue.watched.has(topic))) {
      const topics = queues.flatMap((queue) => queue.topics);
      throw new ColdframeError(`"${topic}" is not among the "topics" of any queue. ${suggest(topic, topics)}`);
    }
    const { resource } = registry.pick<Queue>({
      name: this.#name,
      section: 'queues',
      fits: (member) => queues.includes(member.resource as Queue),
      prefers: (member) => (member.resource as Queue).watched.has(topic),
    });
    resource.watched.requireTopic(topic);
    return resource;
  }

  #expectation(queue: Queue, topic: string, matching: unknown, wait: MessageWait): Expectation {
    // What cannot be carried is never there, which would make a claim of absence true.
    if (wait.key !== undefined) queue.watched.requireCarried('key');
    if (Object.keys(wait.headers ?? {}).length > 0) queue.watched.requireCarried('headers');
    return expectationOf(
      matching,
      wait,
      this.#scenario.variables,
      (body) => queue.watched.typeOf(topic)?.adaptPattern(body) ?? body,
    );
  }

  #allotment(queue: Queue): Allotment {
    const byQueue = allotments.get(this.#scenario) ?? new Map<Queue, Allotment>();
    const allotment = byQueue.get(queue) ?? new Allotment();
    allotments.set(this.#scenario, byQueue.set(queue, allotment));
    return allotment;
  }

  #all({ name }: Queue): QueueMessage[] {
    return this.#scenario.events.flatMap((event) =>
      event.kind === 'message' && event.queue === name && event.actor === undefined ? [messageFrom(event)] : [],
    );
  }

  #on(queue: Queue, topic: string): QueueMessage[] {
    return this.#all(queue).filter((message) => queue.broker.syntax.covers(topic, message.topic));
  }

  #whyNot(queue: Queue, topic: string, { pattern, view }: Expectation): string {
    const values = this.#on(queue, topic).map(view);
    if (values.length === 0) return ['None came.', this.#elsewhere(queue, topic)].filter(Boolean).join(' ');
    const misfits = values.filter((value) => pattern && !compare(value, pattern, 'matches').ok);
    const taken = values.length - misfits.length;
    const nearest = pattern && nearestMatch(misfits, pattern, 'matches');
    const which =
      misfits.length === 1 ? `The ${taken ? 'other' : 'one that came'}` : `The nearest of ${misfits.length}`;
    return [
      taken > 0 && `${taken} came, but each message satisfies one claim, and earlier claims need as many.`,
      nearest && `${which} differs:\n${indent(formatDifferences(nearest.comparison))}`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  #elsewhere(queue: Queue, topic: string): string | undefined {
    const list = (names: Iterable<string>): string => [...names].map((name) => `"${name}"`).join(', ');
    const topics = new Set(this.#all(queue).map((message) => message.topic));
    const others = [...topics].filter((other) => !queue.broker.syntax.covers(topic, other));
    const remarks = [
      others.length > 0 && `Messages came on ${list(others)}.`,
      queue.unwatched.size > 0 && `Outside the queue's "topics", messages came on ${list(queue.unwatched)}.`,
    ];
    return remarks.filter(Boolean).join(' ') || undefined;
  }
}

/** Compares each message once, however often the allotment asks. */
function fitOf({ broker }: Queue, topic: string, { pattern, view }: Expectation): Fit {
  const verdicts = new Map<QueueMessage, ValueObject | undefined>();
  const judge: Fit = (message) => {
    if (!broker.syntax.covers(topic, message.topic)) return undefined;
    const { ok, captures } = pattern ? compare(view(message), pattern, 'matches') : { ok: true, captures: {} };
    return ok ? captures : undefined;
  };
  return (message) => {
    if (!verdicts.has(message)) verdicts.set(message, judge(message));
    return verdicts.get(message);
  };
}
