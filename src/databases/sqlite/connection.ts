import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ColdframeError, codeOf, messageOf } from '../../errors/coldframe-error.ts';
import { importPeer } from '../../files/import-module.ts';
import { tryFor } from '../compared/retry.ts';

/** An integer is a bigint, so that it stays apart from a real. */
export type Stored = null | bigint | number | string | Uint8Array;
export type StoredRow = Readonly<Record<string, Stored>>;

/** What node:sqlite and better-sqlite3 have in common, and the switches that each has a name of its own for. */
interface Native {
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  close(): unknown;
  unsafeMode?(on: boolean): unknown;
  enableDefensive?(on: boolean): unknown;
}

export interface Statement {
  all(...values: readonly unknown[]): StoredRow[];
  iterate(...values: readonly unknown[]): Iterable<StoredRow>;
  run(...values: readonly unknown[]): unknown;
  columns?(): { name: string; type: string | null }[];
  /** False where better-sqlite3 insists on `run`. */
  readonly reader?: boolean;
  safeIntegers?(on: boolean): unknown;
  setReadBigInts?(on: boolean): unknown;
}

export interface Driver {
  readonly name: string;
  open(path: string, isReadOnly: boolean): Native;
}

/** `folder` is in the project that may have installed better-sqlite3. */
export async function loadDriver(folder: string): Promise<Driver> {
  type Opener = new (path: string, options: object) => Native;
  const builtIn = process.getBuiltinModule('node:sqlite') as { DatabaseSync: Opener } | undefined;
  if (builtIn) return { name: 'node:sqlite', open: (path, readOnly) => new builtIn.DatabaseSync(path, { readOnly }) };
  const neededBy = `On Node ${process.versions.node}, a database of the type "sqlite"`;
  const Database = await importPeer(
    'better-sqlite3@12',
    neededBy,
    async () => createRequire(join(folder, 'x'))('better-sqlite3') as Opener,
    folder,
  );
  try {
    new Database(':memory:', {}).close();
  } catch (error) {
    const [reason] = messageOf(error).split('\n');
    throw new ColdframeError(`better-sqlite3 has no binary for this Node. Run: npm rebuild better-sqlite3 (${reason})`);
  }
  return { name: 'better-sqlite3', open: (path, readonly) => new Database(path, { readonly, timeout: 0 }) };
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function isBusy(error: unknown): boolean {
  return codeOf(error)?.startsWith('SQLITE_BUSY') || messageOf(error) === 'database is locked';
}

/** One session, opened when it is first needed. */
export class Connection {
  readonly #open: () => Native;
  readonly #patience: number;
  #native: Native | undefined;

  constructor(open: () => Native, patience: number) {
    this.#open = open;
    this.#patience = patience;
  }

  /** SQLite's own waiting would block the event loop, and with it the mock that a service's transaction may wait for. */
  async whenFree<T>(work: () => T): Promise<T> {
    let result: T | undefined;
    const { succeeded } = await tryFor(this.#patience, () => {
      try {
        result = work();
        return true;
      } catch (error) {
        if (isBusy(error)) return false;
        throw error;
      }
    });
    if (succeeded) return result as T;
    throw new ColdframeError('an open transaction keeps the database locked');
  }

  /** All or nothing, on one snapshot. */
  transaction<T>(mode: 'deferred' | 'immediate' | 'exclusive', work: () => T): T {
    this.exec(`begin ${mode}`);
    try {
      const result = work();
      this.exec('commit');
      return result;
    } catch (error) {
      try {
        this.exec('rollback');
      } catch {
        // Some errors roll back by themselves.
      }
      throw error;
    }
  }

  exec(sql: string): void {
    this.#session().exec(sql);
  }

  prepare(sql: string): Statement {
    const statement = this.#session().prepare(sql);
    statement.safeIntegers?.(true);
    statement.setReadBigInts?.(true);
    return statement;
  }

  all(sql: string, ...values: readonly unknown[]): StoredRow[] {
    return this.prepare(sql).all(...values);
  }

  value(sql: string): Stored | undefined {
    return Object.values(this.all(sql)[0] ?? {})[0];
  }

  /** Lets it write the tables behind a full-text index. */
  allowShadowWrites(): void {
    this.#session().unsafeMode?.(true);
    this.#session().enableDefensive?.(false);
  }

  close(): void {
    this.#native?.close();
    this.#native = undefined;
  }

  #session(): Native {
    if (this.#native) return this.#native;
    const native = this.#open();
    try {
      native.exec('pragma synchronous = off; pragma foreign_keys = on');
    } catch (error) {
      native.close();
      throw error;
    }
    this.#native = native;
    return native;
  }
}
