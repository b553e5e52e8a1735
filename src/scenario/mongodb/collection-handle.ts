import { AssertionError } from 'chai';
import type { Row } from '../../databases/cells.ts';
import type { Database } from '../../databases/database.ts';
import { noSuchTable, tableNamed } from '../../databases/find.ts';
import { spellAsRead } from '../../databases/mongodb/expected-documents.ts';
import { compilePattern } from '../../match/index.ts';
import type { ValueObject } from '../../values/value.ts';
import type { Wait } from '../claim.ts';
import type { Scenario } from '../scenario.ts';
import { type RowsMode, TableHandle } from '../table-handle.ts';

/** One collection. Documents are written, read and compared as Extended JSON. */
export class CollectionHandle {
  readonly #scenario: Scenario;
  readonly #database: Database;
  readonly #name: string;
  readonly #table: TableHandle;

  /** @internal */
  constructor(scenario: Scenario, database: Database, name: string) {
    this.#scenario = scenario;
    this.#database = database;
    this.#name = name;
    this.#table = new TableHandle(scenario, database, name);
  }

  /** A field that a document leaves out comes from the collection's default document, if the fixtures have one. */
  insert(documents: Row | readonly Row[]): Promise<void> {
    return this.#table.insert(documents);
  }

  /** In the order of `_id`. `T` is your own word for a document. */
  documents<T = ValueObject>(): Promise<T[]> {
    return this.#table.rows<T>();
  }

  /** Only the fields that a document names are compared. Strings may hold placeholders. */
  async expectDocuments(mode: RowsMode, documents: unknown, wait: Wait = {}): Promise<void> {
    const expected = spellAsRead(compilePattern(documents, this.#scenario.variables));
    if (expected.kind !== 'array' || expected.items.length > 0) await this.#awaitCreation(wait);
    await this.#table.expectRows(mode, expected, wait);
  }

  async expectCount(count: number, wait: Wait = {}): Promise<void> {
    if (count > 0) await this.#awaitCreation(wait);
    await this.#table.expectCount(count, wait);
  }

  /** A service makes a collection by its first insert, which may be yet to come. */
  async #awaitCreation({ within, for: throughout }: Wait): Promise<void> {
    if (throughout !== undefined && within === undefined) return;
    const { store } = this.#database;
    const check = async (): Promise<void> => {
      const present = await store.tables();
      if (!tableNamed(present, this.#name)) throw new AssertionError(noSuchTable(this.#name, present, store.nouns));
    };
    await this.#scenario.eventually(check, { within });
  }
}
