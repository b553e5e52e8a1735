import type { CollectionInfo, Document } from 'mongodb';
import type { ResourceContext } from '../../resource/resource.ts';
import type { Tracker } from '../compared/engine.ts';
import { type Change, digest, indexRows, RowHistory, type Rows } from '../compared/row-history.ts';
import { Turns } from '../compared/turns.ts';
import { AS_STORED, fromBson, printOf } from './documents.ts';
import type { Session } from './session.ts';
import { listCollections } from './store.ts';

/** The structure of a collection that a first insert has made. */
const PLAIN = [{}, []];

async function readDocuments({ db, bson }: Session, name: string): Promise<Rows<Document>> {
  const documents = await db.collection(name).find({}, AS_STORED).toArray();
  return indexRows<Document>(
    documents,
    (document) => printOf(bson, document),
    ({ _id }) => printOf(bson, _id),
  );
}

/** Its validator and other options, and its indexes. */
async function structureOf({ db, bson }: Session, { name, type, options = {} }: CollectionInfo): Promise<string> {
  const indexes = type === 'view' ? [] : await db.collection(name).indexes();
  const own = indexes.filter((index) => index.name !== '_id_').map((index) => printOf(bson, index));
  return printOf(bson, [options, own.sort()]);
}

export async function contentPrint(session: Session): Promise<string> {
  const parts = (await listCollections(session.db)).map(async (info) => {
    const documents = [...(await readDocuments(session, info.name)).values()];
    return digest([info.name, await structureOf(session, info), ...documents.map(({ print }) => print)]);
  });
  return digest(await Promise.all(parts));
}

/** Reads every collection, and writes to those that differ from the baseline. None of the baseline's is ever dropped. */
export class MongoTracker implements Tracker {
  readonly #session: Session;
  readonly #exclude: readonly string[];
  readonly #context: ResourceContext;
  readonly #structures = new Map<string, string>();
  /** Also for collections that a scenario has made. */
  readonly #histories = new Map<string, RowHistory<Document>>();
  readonly #turns = new Turns();

  private constructor(session: Session, exclude: readonly string[], context: ResourceContext) {
    this.#session = session;
    this.#exclude = exclude;
    this.#context = context;
  }

  static async start(session: Session, exclude: readonly string[], context: ResourceContext): Promise<MongoTracker> {
    const tracker = new MongoTracker(session, exclude, context);
    for (const info of await tracker.#list()) {
      tracker.#structures.set(info.name, await structureOf(session, info));
      if (info.type !== 'view') tracker.#follow(info.name, await readDocuments(session, info.name));
    }
    return tracker;
  }

  look(): Promise<void> {
    return this.#turns.take(() => this.#readAll((history, rows) => history.report(rows)));
  }

  /** Runs the tester's own inserts, which list in `added` what they have written. */
  asSetUp(work: () => Promise<void>, added: readonly { name: string; ids: readonly unknown[] }[]): Promise<void> {
    const { bson } = this.#session;
    return this.#turns.take(async () => {
      await this.#readAll((history, rows) => history.report(rows));
      await work();
      for (const { name, ids } of added) {
        const own = new Set(ids.map((id) => printOf(bson, id)));
        const isSetUp = ({ before, after }: Change<Document>): boolean => !before && own.has(printOf(bson, after?._id));
        this.#histories.get(name)?.report(await readDocuments(this.#session, name), isSetUp);
      }
    });
  }

  async hasSchemaChanged(): Promise<boolean> {
    const present = await this.#list();
    if ([...this.#structures.keys()].some((name) => !present.some((info) => info.name === name))) return true;
    const fits = async (info: CollectionInfo): Promise<boolean> =>
      (await structureOf(this.#session, info)) ===
      (this.#structures.get(info.name) ?? printOf(this.#session.bson, PLAIN));
    return (await Promise.all(present.map(fits))).includes(false);
  }

  async awaitTransactions(): Promise<{ hasWaited: boolean }> {
    return { hasWaited: false };
  }

  undo(): Promise<void> {
    return this.#turns.take(async () => {
      await this.#readAll((history, rows) => history.accept(rows));
      for (const [name, history] of this.#histories) {
        if (this.#structures.has(name)) await this.#restore(name, history);
        else {
          await this.#session.db.collection(name).drop();
          this.#histories.delete(name);
        }
      }
    });
  }

  /** A query without a sort gives documents in the order of their insertion, so that order is restored too. */
  async #restore(name: string, history: RowHistory<Document>): Promise<void> {
    const [wanted, present] = [[...history.baseline.values()], [...history.seen.values()]];
    const firstWrong = wanted.findIndex(({ print }, index) => present[index]?.print !== print);
    const kept = firstWrong < 0 ? wanted.length : firstWrong;
    const collection = this.#session.db.collection(name);
    const ids = present.slice(kept).map(({ row }) => row._id);
    const missing = wanted.slice(kept).map(({ row }) => row);
    if (ids.length > 0)
      await collection.deleteMany(kept === 0 ? {} : { _id: { $in: ids } }, { writeConcern: { w: 1 } });
    if (missing.length > 0)
      await collection.insertMany(missing, { bypassDocumentValidation: true, writeConcern: { w: 1 } });
    history.accept(history.baseline);
  }

  async #readAll(take: (history: RowHistory<Document>, rows: Rows<Document>) => void): Promise<void> {
    for (const { name, type } of await this.#list()) {
      if (type !== 'view' && !this.#histories.has(name)) this.#follow(name, new Map());
    }
    const reads = [...this.#histories].map(
      async ([name, history]) => [history, await readDocuments(this.#session, name)] as const,
    );
    for (const [history, rows] of await Promise.all(reads)) take(history, rows);
  }

  #follow(name: string, baseline: Rows<Document>): void {
    this.#histories.set(
      name,
      new RowHistory(name, baseline, (document) => fromBson(this.#session.bson, document), this.#context),
    );
  }

  async #list(): Promise<CollectionInfo[]> {
    return (await listCollections(this.#session.db)).filter(({ name }) => !this.#exclude.includes(name));
  }
}
