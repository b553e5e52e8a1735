import { AssertionError } from 'chai';
import type { Command } from '../../databases/redis/connection.ts';
import type { Redis } from '../../databases/redis/redis.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { failureMessage } from '../../match/assert-match.ts';
import { compare, compilePattern, type Mode, showValue } from '../../match/index.ts';
import { formatDuration } from '../../time/duration.ts';
import type { Value, ValueObject } from '../../values/value.ts';
import type { Claim, Wait } from '../claim.ts';
import type { Scenario } from '../scenario.ts';
import { alignWith, readKey, type Stored, toStored } from './stored.ts';

type KeyType = 'string' | 'hash' | 'list' | 'set';

/** Two readings of one moment of expiry differ by no more than their round trips. */
const SAME_EXPIRY = 250;

/** One key. Values are text: anything else is written as JSON, and read as JSON where a map or a list is expected. */
export class KeyHandle {
  readonly #scenario: Scenario;
  readonly #redis: Redis;
  readonly #database: string;
  readonly #key: string;

  /** @internal */
  constructor(scenario: Scenario, redis: Redis, database: string, key: string) {
    this.#scenario = scenario;
    this.#redis = redis;
    this.#database = database;
    this.#key = key;
  }

  set(value: unknown): Promise<void> {
    return this.#write(['SET', this.#key, toStored(value)]);
  }

  /** Adds fields to a hash. */
  setFields(fields: Readonly<Record<string, unknown>>): Promise<void> {
    return this.#write(['HSET', this.#key, ...Object.entries(fields).flat().map(toStored)]);
  }

  /** Adds items to the end of a list. */
  push(items: readonly unknown[]): Promise<void> {
    return this.#write(['RPUSH', this.#key, ...items.map(toStored)]);
  }

  /** Adds members to a set. */
  add(members: readonly unknown[]): Promise<void> {
    return this.#write(['SADD', this.#key, ...members.map(toStored)]);
  }

  /** With 0, it expires at once. */
  async expireIn(milliseconds: number): Promise<void> {
    const command = ['PEXPIRE', this.#key, String(Math.ceil(milliseconds))];
    this.#announce(command);
    if ((await this.#redis.transact([command]))[0] === 0)
      throw new ColdframeError(`There is no key "${this.#key}" that could expire.`);
  }

  /** Text, a hash's map, a list's items or a set's sorted members. Undefined when there is no such key. */
  async value(): Promise<Value | undefined> {
    const { type, value } = await readKey(this.#redis, this.#key);
    if (value !== undefined || type === 'none') return value;
    throw new ColdframeError(`The key "${this.#key}" is a ${type}. Only strings, hashes, lists and sets can be read.`);
  }

  /** Strings in `expected` may hold placeholders. */
  async expectValue(type: KeyType, mode: Mode, expected: unknown, wait: Wait = {}): Promise<void> {
    const pattern = compilePattern(expected, this.#scenario.variables);
    if (mode === 'contains' && pattern.kind === 'array' && pattern.items.length === 0) {
      throw new ColdframeError(
        'Everything contains nothing. List what is expected, or expect that the key does not exist.',
      );
    }
    const check = (stored: Stored): ValueObject => {
      if (stored.type !== type || stored.value === undefined) throw this.#failure(`to be a ${type}`, stored);
      const comparison = compare(...alignWith(stored.value, pattern), mode);
      if (comparison.ok) return comparison.captures;
      throw new AssertionError(failureMessage(`The key "${this.#key}"`, mode, comparison));
    };
    const isCount = (type === 'list' || type === 'set') && mode !== 'contains';
    this.#scenario.variables.setAll(await this.#claim(check, wait, isCount ? 'count' : undefined));
  }

  expectPresent(wait: Wait = {}): Promise<void> {
    return this.#claim((stored) => this.#demand(stored.type !== 'none', 'to exist', stored), wait);
  }

  expectAbsent(wait: Wait = {}): Promise<void> {
    return this.#claim((stored) => this.#demand(stored.type === 'none', 'not to exist', stored), wait, 'absence');
  }

  /** The key was given this time to live, in milliseconds, at some moment of this scenario. With null, it has none. */
  expectExpiry(ttl: number | null, wait: Wait = {}): Promise<void> {
    if (ttl === null)
      return this.#claim((stored) => this.#demand(stored.ttl === -1, 'never to expire', stored), wait, 'count');
    // A time that is too long must not become right by our waiting.
    let tooLate = Number.NEGATIVE_INFINITY;
    return this.#claim((stored) => {
      const now = performance.now();
      if (stored.ttl > ttl) tooLate = now + stored.ttl;
      const isInRange = stored.ttl >= Math.max(0, ttl - (now - this.#redis.resetAt) - 1) && stored.ttl <= ttl;
      this.#demand(
        isInRange && Math.abs(now + stored.ttl - tooLate) > SAME_EXPIRY,
        `to expire in ${formatDuration(ttl)}`,
        stored,
      );
    }, wait);
  }

  #claim<T>(check: (stored: Stored) => T, wait: Wait, about?: Claim<T>['about']): Promise<T> {
    return this.#scenario.claim(
      { check: async () => check(await readKey(this.#redis, this.#key)), looksAt: 'elsewhere', about },
      wait,
    );
  }

  #demand(holds: boolean, expectation: string, stored: Stored): void {
    if (!holds) throw this.#failure(expectation, stored);
  }

  #failure(expectation: string, { type, value, ttl }: Stored): Error {
    const expiry = ttl < 0 ? 'never expires' : `expires in ${formatDuration(ttl)}`;
    const actual =
      type === 'none'
        ? 'it does not exist'
        : `it is a ${type} that ${expiry}${value === undefined ? '' : `: ${showValue(value)}`}`;
    return new AssertionError(`Expected the key "${this.#key}" ${expectation}, but ${actual}.`);
  }

  async #write(command: Command): Promise<void> {
    if (command.length < 3) throw new ColdframeError(`There is nothing to add to the key "${this.#key}".`);
    this.#announce(command);
    await this.#redis.transact([command]);
  }

  #announce([name]: Command): void {
    this.#scenario.beginAction();
    this.#scenario.journal.record({ kind: 'query', database: this.#database, text: `${name} ${this.#key}` });
  }
}
