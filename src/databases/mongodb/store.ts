import type { CollectionInfo, Db, Document } from 'mongodb';
import type { ValueObject } from '../../values/value.ts';
import type { Batch, Insertion, Table, TableStore } from '../database.ts';
import { failingAs } from '../hosting/explained.ts';
import { AS_STORED, fromBson, toBson } from './documents.ts';
import type { Session } from './session.ts';
import type { MongoTracker } from './tracker.ts';

export async function listCollections(db: Db): Promise<CollectionInfo[]> {
  const all = await db.listCollections({}, { nameOnly: false }).toArray();
  return all.filter(({ name }) => !name.startsWith('system.')).sort((left, right) => (left.name < right.name ? -1 : 1));
}

function asTable({ name, type }: CollectionInfo): Table {
  return { name, columns: undefined, key: ['_id'], references: [], isDerived: type === 'view' };
}

/** The tester's own reads and writes. */
export class MongoStore implements TableStore {
  readonly nouns = { table: 'collection', row: 'document' };
  tracker: MongoTracker | undefined;
  readonly session: Session;

  constructor(session: Session) {
    this.session = session;
  }

  tables(): Promise<Table[]> {
    return failingAs('Cannot list the collections', async () => (await listCollections(this.session.db)).map(asTable));
  }

  read(table: Table, limit: number): Promise<ValueObject[]> {
    return this.#find(table, { keepTypes: false }, limit + 1);
  }

  count({ name }: Table): Promise<number> {
    return failingAs(`Cannot read "${name}"`, () => this.session.db.collection(name).countDocuments());
  }

  dump(table: Table): Promise<ValueObject[]> {
    return this.#find(table, { keepTypes: true });
  }

  async insert({ groups, replace }: Insertion): Promise<void> {
    const failure = ({ source, table }: Batch): string => `Cannot add the documents of ${source} to "${table.name}"`;
    const batches: { batch: Batch; documents: Document[] }[] = [];
    for (const batch of groups.flat()) {
      batches.push({ batch, documents: await failingAs(failure(batch), async () => this.#documentsOf(batch)) });
    }
    const added: { name: string; ids: unknown[] }[] = [];
    const write = async (): Promise<void> => {
      for (const { batch, documents } of batches) {
        const collection = this.session.db.collection(batch.table.name);
        if (replace) await collection.deleteMany({});
        if (documents.length === 0) continue;
        const ids = documents.map(({ _id }) => _id);
        const remember = (count: number): unknown => added.push({ name: batch.table.name, ids: ids.slice(0, count) });
        await failingAs(failure(batch), () =>
          collection.insertMany(documents).then(
            ({ insertedCount }) => remember(insertedCount),
            (error: { insertedCount?: number }) =>
              Promise.reject(error).finally(() => remember(error.insertedCount ?? 0)),
          ),
        );
      }
    };
    // A lone server has no transactions, so a failure takes back what had been added.
    const allOrNothing = (): Promise<void> =>
      write().catch(async (error: unknown) => {
        for (const { name, ids } of added.splice(0))
          await this.session.db.collection(name).deleteMany({ _id: { $in: ids as [] } });
        throw error;
      });
    await (this.tracker ? this.tracker.asSetUp(allOrNothing, added) : allOrNothing());
  }

  close(): Promise<void> {
    return this.session.client.close();
  }

  #documentsOf({ rows }: Batch): Document[] {
    const { bson } = this.session;
    return rows.map((row) => ({ _id: new bson.ObjectId(), ...(toBson(bson, Object.fromEntries(row)) as Document) }));
  }

  #find({ name }: Table, options: { keepTypes: boolean }, limit?: number): Promise<ValueObject[]> {
    const { db, bson } = this.session;
    return failingAs(`Cannot read "${name}"`, async () => {
      const documents = await db
        .collection(name)
        .find({}, { ...AS_STORED, sort: { _id: 1 }, limit })
        .toArray();
      return documents.map((document) => fromBson(bson, document, options));
    });
  }
}
