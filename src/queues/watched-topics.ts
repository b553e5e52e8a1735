import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import type { MessageType } from '../proto/index.ts';
import type { ResourceContext } from '../resource/resource.ts';
import type { Broker, WireMessage } from './broker.ts';
import type { QueueOptions } from './keys.ts';
import { loadTopicTypes } from './topic-types.ts';

const EXTRAS = { key: 'a key', headers: 'headers', retain: 'the flag "retain"' } as const;

/** The topics of one queue, and what their messages may hold. */
export class WatchedTopics {
  readonly #broker: Pick<Broker, 'product' | 'syntax' | 'carries'>;
  readonly #options: QueueOptions;
  readonly #context: ResourceContext;
  #types: [filter: string, type: MessageType][] = [];

  constructor(broker: Broker, options: QueueOptions, context: ResourceContext) {
    this.#broker = broker;
    this.#options = options;
    this.#context = context;
    for (const topic of options.topics) {
      const problem = broker.syntax.problem(topic);
      if (problem) throw context.declaration.error(['topics'], `has "${topic}", but on ${broker.product} ${problem}`);
    }
  }

  async loadTypes(): Promise<void> {
    this.#types = await loadTopicTypes(this.#options, this.#broker.syntax, this.#context);
  }

  has(topic: string): boolean {
    return this.#options.topics.some((filter) => this.#broker.syntax.covers(filter, topic));
  }

  /** Undefined unless the topic carries Protobuf. */
  typeOf(topic: string): MessageType | undefined {
    return this.#types.find(([filter]) => this.#broker.syntax.covers(filter, topic))?.[1];
  }

  encode(topic: string, data: unknown): Uint8Array {
    const type = this.typeOf(topic);
    if (type) return type.encode(data);
    const place = this.#context.declaration.place();
    throw new ColdframeError(`"${topic}" has no message type. Add it to "protobuf" of the queue at ${place}.`);
  }

  /** A topic that nobody watches would make every claim of absence true. */
  requireTopic(topic: string): void {
    const { product, syntax } = this.#broker;
    const { name, declaration } = this.#context;
    if (!this.has(topic)) {
      throw new ColdframeError(
        `"${topic}" is not among the "topics" of the queue "${name}" (${declaration.place('topics')}). ${suggest(topic, this.#options.topics)}`,
      );
    }
    const problem = syntax.problem(topic);
    if (problem) throw new ColdframeError(`"${topic}" is no topic: on ${product} ${problem}.`);
  }

  requireCarried(extra: keyof typeof EXTRAS): void {
    const { product, carries } = this.#broker;
    if (carries.includes(extra)) return;
    throw new ColdframeError(
      `The queue "${this.#context.name}" is ${product}, whose messages cannot carry ${EXTRAS[extra]}.`,
    );
  }

  requireSendable({ topic, key, headers, retain }: WireMessage): void {
    this.requireTopic(topic);
    if (this.#broker.syntax.isWildcard(topic)) {
      throw new ColdframeError(`"${topic}" has a wildcard, but a message goes to one topic.`);
    }
    if (key !== undefined) this.requireCarried('key');
    if (Object.keys(headers).length > 0) this.requireCarried('headers');
    if (retain) this.requireCarried('retain');
  }
}
