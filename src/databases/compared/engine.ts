import type { Reader } from '../../network/address.ts';
import type { Endpoint } from '../../resource/resource.ts';
import type { TableStore } from '../database.ts';
import type { Fixtures } from '../fixtures/fixtures.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';

/** What a kind supplies to be tracked and reset by comparing its rows with those of the baseline. */
export interface Engine {
  readonly store: TableStore;
  /** Until the next `create`. */
  readonly hasDied: boolean;
  /** Makes the lane's database, empty, in place of any that it had. */
  create(): Promise<void>;
  migrationTarget(): MigrationTarget;
  /** Called before the baseline's fixtures are loaded. */
  prepareFor?(fixtures: Fixtures): Promise<void>;
  /** Differs whenever the schema, a row or a counter does. */
  fingerprint(): Promise<string>;
  /** Differs whenever what lies outside the lane's database does. Undefined unless the server is the lane's own. */
  serverPrint?(): Promise<string | undefined>;
  /** Takes the baseline. */
  track(): Promise<Tracker>;
  /** Called before a reset in place. */
  prepareUndo?(): Promise<void>;
  /** Ends what a scenario's own queries may have left in the tester's session. */
  tidy?(): Promise<void>;
  remove(): Promise<void>;
  endpoint(reader: Reader): Endpoint;
  diagnose(): Promise<string>;
}

export interface Tracker {
  /** Journals the rows that changed since the last look. */
  look(): Promise<void>;
  hasSchemaChanged(): Promise<boolean>;
  /** Waits until no transaction is open. If one outlasts the patience, says what it holds. */
  awaitTransactions?(patience: number): Promise<{ readonly hasWaited: boolean; readonly held?: string }>;
  /** Puts back the rows and counters. The schema is that of the baseline. */
  undo(): Promise<void>;
}
