import type { Database } from '../../databases/database.ts';
import type { Wait } from '../claim.ts';
import { DatabaseHandle } from '../database-handle.ts';
import type { Scenario } from '../scenario.ts';
import { CollectionHandle } from './collection-handle.ts';

/** Reads and writes one MongoDB database. Whatever is written is undone after the scenario. */
export class MongodbHandle {
  readonly #scenario: Scenario;
  readonly #database: Database;
  readonly #handle: DatabaseHandle;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    const fits = ({ type }: { type: string }): boolean => type === 'mongodb';
    const { declaration, resource } = scenario.registry.pick<Database>({
      name,
      section: 'databases',
      noun: 'MongoDB database',
      fits,
    });
    this.#scenario = scenario;
    this.#database = resource;
    this.#handle = new DatabaseHandle(scenario, declaration.name);
  }

  collection(name: string): CollectionHandle {
    return this.#scenario.claims.watchAll(new CollectionHandle(this.#scenario, this.#database, name));
  }

  /** Adds the documents in that folder of the `fixtures` folder. */
  loadFixtures(name: string): Promise<void> {
    return this.#handle.loadFixtures(name);
  }

  /** Each of these collections changed in this scenario, and no other. `insert` and `loadFixtures` do not count. */
  expectOnlyChanged(collections: readonly string[], wait: Wait = {}): Promise<void> {
    return this.#handle.expectOnlyChanged(collections, wait);
  }
}
