import type { Resource } from '../resource/resource.ts';
import type { Value, ValueObject } from '../values/value.ts';
import type { Dialect } from './fill-sql.ts';
import type { Fixtures } from './fixtures/fixtures.ts';

// What a kind of database gives to fixtures, table claims and `fixtures dump`, none of which knows a dialect.

/**
 * How a column's values are written and compared. They are read as: number, boolean and json as data; binary as "0x…"
 * in lower case; timestamp as `canonicalTimestamp` gives it; uuid in lower case; text and other as text.
 */
export type ColumnKind = 'text' | 'number' | 'boolean' | 'json' | 'binary' | 'timestamp' | 'uuid' | 'other';

export interface ColumnType {
  readonly kind: ColumnKind;
  /** An array of `kind`, of any depth. */
  readonly isArray?: boolean;
}

export interface Column extends ColumnType {
  readonly name: string;
  /** Computed from other columns, so it cannot be written. */
  readonly isGenerated?: boolean;
  /** Its default is the present time, so a row that leaves it out must not come from a cache. */
  readonly defaultsToNow?: boolean;
}

export interface Table {
  /** As users write it and as `row` events give it: "rides", "billing.invoices". */
  readonly name: string;
  /** Other spellings: "public.rides". */
  readonly aliases?: readonly string[];
  /** Undefined where there is no schema: any field is then allowed, and values pass unconverted. */
  readonly columns: readonly Column[] | undefined;
  /** The columns of its primary key. */
  readonly key: readonly string[];
  /** The tables that its foreign keys point to. */
  readonly references: readonly string[];
  /** Its rows belong to something else, so a dump leaves it out: a view, a partition, an extension's table. */
  readonly isDerived?: boolean;
}

/** A fixture's `RAW=` expression. */
export class RawSql {
  readonly sql: string;

  constructor(sql: string) {
    this.sql = sql;
  }
}

/** A value to write, converted for its column: a number is its digits, JSON is its text, and binary is a Buffer. */
export type Cell = Value | Buffer | RawSql | readonly Cell[];

export interface Batch<T extends Table = Table> {
  readonly table: T;
  /** A column that a row leaves out takes its default. */
  readonly rows: readonly ReadonlyMap<string, Cell>[];
  /** For errors: the files that the rows came from, or "the step". */
  readonly source: string;
}

export interface Insertion<T extends Table = Table> {
  /** Parents come first. The tables of one group point to each other in a circle. */
  readonly groups: readonly (readonly Batch<T>[])[];
  /** Fixtures are stored as written, so the user's triggers should not fire. */
  readonly isFixture: boolean;
  /** Deletes the rows that these tables have first. */
  readonly replace: boolean;
}

export interface QueryResult {
  readonly rows: readonly ValueObject[];
  /** The rows returned or written. */
  readonly count: number;
}

export interface Sighting<T extends Table = Table> {
  readonly table: T;
  readonly rows?: readonly ValueObject[];
}

/** The words in messages. */
export interface Nouns {
  readonly table: string;
  readonly row: string;
}

export const SQL_NOUNS: Nouns = { table: 'table', row: 'row' };

/** The tester's own reads and writes. */
export interface TableStore<T extends Table = Table> {
  /** Default: `SQL_NOUNS`. */
  readonly nouns?: Nouns;
  /** Absent where there is no SQL. */
  readonly dialect?: Dialect;
  /** Those with one of these names or aliases (more do no harm), or all. */
  tables(names?: readonly string[]): Promise<readonly T[]>;
  /** In the order of its key. Of more rows than `limit`, it gives at least one too many, or throws. */
  read(table: T, limit: number): Promise<readonly ValueObject[]>;
  /** `tables` and `read` in one round trip. Undefined wherever that might give another result than the two. */
  findAndRead?(name: string, limit: number): Promise<Sighting<T> | undefined>;
  count(table: T): Promise<number>;
  /** All or nothing, with id counters moved past the given ids. Its `row` events are marked `isSetUp`. */
  insert(insertion: Insertion<T>): Promise<void>;
  /** As `read`, without generated columns, and spelt so that inserting the rows loses nothing. */
  dump(table: T): Promise<readonly ValueObject[]>;
  /** Absent where there is no SQL. `limit` is as for `read`. */
  query?(sql: string, parameters: readonly unknown[], limit: number): Promise<QueryResult>;
}

/** A resource with tables or collections. Its `observe` journals a `row` event, at least, for each changed table. */
export interface Database extends Resource {
  readonly store: TableStore;
  readonly fixtures: Fixtures;
  /** Throws if `row` events may be missing. Absent where changes are not tracked at all. */
  confirmTracking?(): Promise<void>;
  /**
   * @internal For `coldframe watch`, with every service stopped: lets `start` be called again, to migrate anew on the
   * running server. False when that might not give what a new server gives, as after a migration that made a role.
   */
  unmigrate?(): Promise<boolean>;
}

export function isDatabase(resource: Resource): resource is Database {
  return 'store' in resource && 'fixtures' in resource;
}
