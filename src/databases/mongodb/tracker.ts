import type { CollectionInfo, Document } from 'mongodb';
import type { ResourceContext } from '../../resource/resource.ts';
import type { Tracker } from '../compared/engine.ts';
import { type Change, digest, type RowHistory, type Rows } from '../compared/row-history.ts';
import { Turns } from '../compared/turns.ts';
import { printOf } from './documents.ts';
import type { Session } from './session.ts';
import { listCollections } from './store.ts';
import { readDocuments, TrackedCollection } from './tracked-collection.ts';

/** The structure of a collection that a first insert has made. */
const PLAIN = [{}, []];

/** Its validator and other options, and its indexes. */
async function structureOf({ db, bson }: Session, { name, type, options = {} }: CollectionInfo): Promise<string> {
  const indexes = type === 'view' ? [] : await db.collection(name).indexes();
  const own = indexes.filter((index) => index.name !== '_id_').map((index) => printOf(bson, index));
  return printOf(bson, [options, own.sort()]);
}

export async function contentPrint(session: Session): Promise<string> {
  const parts = (await listCollections(session.db)).map(async (info) => {
    const documents = [...(await readDocuments(session, info)).values()];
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
  readonly #collections = new Map<string, TrackedCollection>();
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
      if (info.type !== 'view') tracker.#follow(info, await readDocuments(session, info));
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
        const collection = this.#collections.get(name);
        collection?.history.report(await collection.read(), isSetUp);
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

  undo(): Promise<void> {
    return this.#turns.take(async () => {
      await this.#readAll((history, rows) => history.accept(rows));
      for (const [name, collection] of this.#collections) {
        if (this.#structures.has(name)) await collection.restore();
        else {
          await this.#session.db.collection(name).drop();
          this.#collections.delete(name);
        }
      }
    });
  }

  async #readAll(take: (history: RowHistory<Document>, rows: Rows<Document>) => void): Promise<void> {
    for (const info of await this.#list()) {
      if (info.type !== 'view' && !this.#collections.has(info.name)) this.#follow(info, new Map());
    }
    const reads = [...this.#collections.values()].map(async (it) => [it.history, await it.read()] as const);
    for (const [history, rows] of await Promise.all(reads)) take(history, rows);
  }

  #follow(info: CollectionInfo, baseline: Rows<Document>): void {
    this.#collections.set(info.name, new TrackedCollection(info, baseline, this.#session, this.#context));
  }

  async #list(): Promise<CollectionInfo[]> {
    return (await listCollections(this.#session.db)).filter(({ name }) => !this.#exclude.includes(name));
  }
}
