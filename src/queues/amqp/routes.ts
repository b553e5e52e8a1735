import { levelWildcards, type TopicSyntax } from '../topics.ts';

const keyWildcards = levelWildcards({ separator: '.', one: '*', many: '#', manyMayBeNone: true });

/** A topic is `exchange/routing.key`, or a routing key alone for the usual exchange. `/name` goes straight to a queue. */
export class Routes implements TopicSyntax {
  readonly #usual: string;

  constructor(usualExchange: string) {
    this.#usual = usualExchange;
  }

  split(topic: string): { exchange: string; key: string } {
    const at = topic.indexOf('/');
    return at < 0 ? { exchange: this.#usual, key: topic } : { exchange: topic.slice(0, at), key: topic.slice(at + 1) };
  }

  join(exchange: string, key: string): string {
    return exchange === this.#usual && !key.includes('/') ? key : `${exchange}/${key}`;
  }

  problem(filter: string): string | undefined {
    return Buffer.byteLength(this.split(filter).key) > 255 ? 'a routing key is at most 255 bytes' : undefined;
  }

  isWildcard(filter: string): boolean {
    return keyWildcards.isWildcard(this.split(filter).key);
  }

  covers(wide: string, narrow: string): boolean {
    const [outer, inner] = [this.split(wide), this.split(narrow)];
    return outer.exchange === inner.exchange && keyWildcards.covers(outer.key, inner.key);
  }
}
