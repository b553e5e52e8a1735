import type { Redis } from '../../databases/redis/redis.ts';
import type { Scenario } from '../scenario.ts';
import { KeyHandle } from './key-handle.ts';

/** Reads and writes one Redis database. Whatever is written is undone after the scenario. */
export class RedisHandle {
  readonly #scenario: Scenario;
  readonly #name: string;
  readonly #redis: Redis;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    const fits = ({ type }: { type: string }): boolean => type === 'redis';
    const { declaration, resource } = scenario.registry.pick<Redis>({
      name,
      section: 'databases',
      noun: 'Redis database',
      fits,
    });
    this.#scenario = scenario;
    this.#name = declaration.name;
    this.#redis = resource;
  }

  key(name: string): KeyHandle {
    return this.#scenario.claims.watchAll(new KeyHandle(this.#scenario, this.#redis, this.#name, name));
  }
}
