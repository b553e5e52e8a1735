import type { CollectionInfo, Document } from 'mongodb';
import type { ResourceContext } from '../../resource/resource.ts';
import { indexRows, RowHistory, type Rows } from '../compared/row-history.ts';
import { AS_STORED, type Bson, fromBson, printOf } from './documents.ts';
import type { Session } from './session.ts';

const BSON_TYPES = { document: 3, array: 4 };

/**
 * A document's print is its bytes. A time series gives fields in an order of its own choosing, so there they are sorted.
 * `known` spares parsing the documents that are as they were.
 */
export async function readDocuments(
  { db, bson }: Session,
  { name, type }: CollectionInfo,
  known: Rows<Document> = new Map(),
): Promise<Rows<Document>> {
  const stored = await db.collection(name).find<Uint8Array>({}, { raw: true }).toArray();
  const printOfBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');
  const idOf = ({ _id }: Document): string => printOf(bson, _id);
  if (type === 'timeseries') {
    const documents = stored.map((bytes) => bson.deserialize(bytes, AS_STORED));
    return indexRows(documents, (document) => printOfBytes(bson.serialize(withSortedFields(document))), idOf);
  }
  const byPrint = new Map([...known].map((entry) => [entry[1].print, entry]));
  return new Map(
    stored.map((bytes) => {
      const print = printOfBytes(bytes);
      const unchanged = byPrint.get(print);
      if (unchanged) return unchanged;
      const row = bson.deserialize(bytes, AS_STORED);
      return [idOf(row), { print, row }];
    }),
  );
}

/** A collection with its documents at the baseline. */
export class TrackedCollection {
  readonly history: RowHistory<Document>;
  readonly #info: CollectionInfo;
  readonly #session: Session;

  constructor(info: CollectionInfo, baseline: Rows<Document>, session: Session, context: ResourceContext) {
    this.history = new RowHistory(info.name, baseline, (document) => fromBson(session.bson, document), context);
    this.#info = info;
    this.#session = session;
  }

  read(): Promise<Rows<Document>> {
    return readDocuments(this.#session, this.#info, this.history.seen);
  }

  /** Leads from the last look back to the baseline. */
  async restore(): Promise<void> {
    const { history } = this;
    const { db, bson } = this.#session;
    const collection = db.collection(this.#info.name);
    const kept = this.#countInPlace();
    const ids = [...history.seen.values()].slice(kept).map(({ row }) => row._id);
    const missing = [...history.baseline.values()]
      .slice(kept)
      .map(({ row, print }) => inStoredOrder(bson, row, Buffer.from(print, 'latin1')));
    const writeConcern = { w: 1 };
    // It takes a privilege that the role "readWrite" lacks, so it is asked for only where it is needed.
    const bypassDocumentValidation = this.#info.options?.validator !== undefined;
    if (ids.length > 0) await collection.deleteMany(kept === 0 ? {} : { _id: { $in: ids } }, { writeConcern });
    if (missing.length > 0) await collection.insertMany(missing, { bypassDocumentValidation, writeConcern });
    history.accept(history.baseline);
  }

  /** A query without a sort gives documents in the order of their insertion, so all after the first wrong one must go. */
  #countInPlace(): number {
    const { baseline, seen } = this.history;
    // It keeps no such order, and before MongoDB 7 deletes nothing by its id.
    if (this.#info.type === 'timeseries') return this.history.changes().length > 0 ? 0 : baseline.size;
    const present = [...seen.values()];
    const firstWrong = [...baseline.values()].findIndex(({ print }, index) => present[index]?.print !== print);
    return firstWrong < 0 ? baseline.size : firstWrong;
  }
}

function withSortedFields(document: Document): Map<string, unknown> {
  return new Map(Object.entries(document).sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** An object puts fields with names like "9" first, where a Map keeps their order. */
function inStoredOrder(bson: Bson, document: Document, bytes: Buffer, start = 0): Document {
  // The first drivers of version 6 cannot tell the order.
  if (!bson.onDemand) return document;
  const fields = new Map<string, unknown>();
  for (const [type, nameAt, nameLength, valueAt] of bson.onDemand.parseToElements(bytes, start)) {
    const name = bytes.toString('utf8', nameAt, nameAt + nameLength);
    const value = document[name];
    const nested = (): Document => inStoredOrder(bson, value, bytes, valueAt);
    if (type === BSON_TYPES.array) fields.set(name, [...nested().values()]);
    else fields.set(name, type === BSON_TYPES.document && !(value instanceof bson.DBRef) ? nested() : value);
  }
  return fields;
}
