import { closeSync, existsSync, mkdirSync, openSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import type { Reader } from '../../network/address.ts';
import { defineResource, type Endpoint, type ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { ComparedDatabase } from '../compared/compared-database.ts';
import type { Engine, Tracker } from '../compared/engine.ts';
import { comparedKeys, leaksKey } from '../compared/keys.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import { Connection, type Driver, loadDriver } from './connection.ts';
import { migrationTarget } from './migrate.ts';
import { SqliteStore } from './store.ts';
import { contentPrint, SqliteTracker } from './tracker.ts';

const keys = {
  path: z
    .string()
    .min(1)
    .optional()
    .describe('Where to make the file, which must not exist. Default: a temporary folder.'),
  ...comparedKeys,
  leaks: leaksKey,
};
type Options = z.output<z.ZodObject<typeof keys>>;

const ENDINGS = ['', '-wal', '-shm', '-journal'];

/** A lane's SQLite file. It is reset through SQLite's own locks, so services keep it open throughout. */
class Sqlite implements Engine {
  readonly store: SqliteStore;
  readonly #options: Options;
  readonly #context: ResourceContext;
  /** Only commits of other connections count as changes, so tracking has one to itself. */
  readonly #control: Connection;
  readonly #tester: Connection;
  #driver: Driver | undefined;
  #path = '';
  #inode: bigint | undefined;
  #isLost = false;
  #forget: (() => void)[] = [];

  constructor(options: Options, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    if (options.path !== undefined) context.refuseParallel('path', 'every lane would use the same file');
    const open = (): ReturnType<Driver['open']> => {
      if (this.hasDied || !this.#driver) throw new ColdframeError('the file is gone');
      return this.#driver.open(this.#path, false);
    };
    this.#control = new Connection(open, context.config.settings.timeouts.wait);
    this.#tester = new Connection(open, context.config.settings.timeouts.wait);
    this.store = new SqliteStore(this.#tester);
  }

  /** Those who have the old file open would not notice, so asking also fails the scenario. */
  get hasDied(): boolean {
    if (this.#inode === undefined || this.#isLost) return this.#isLost;
    this.#isLost = inodeOf(this.#path) !== this.#inode;
    if (this.#isLost) {
      const { declaration, journal } = this.#context;
      journal.fail(
        new ColdframeError(
          `${titleOf(declaration)} lost its file (${declaration.place()}).\n  ${this.#path} was deleted or replaced.`,
        ),
      );
    }
    return this.#isLost;
  }

  async create(): Promise<void> {
    this.#driver ??= await loadDriver(this.#context.path('.'));
    this.#removeFiles();
    this.#path ||= this.#claimPath();
    closeSync(openSync(this.#path, 'wx'));
    this.#forget = ENDINGS.map((ending) => this.#context.janitor.watch({ kind: 'folder', path: this.#path + ending }));
    // In any other mode, a claim that is reading would make a service's write fail as busy.
    this.#control.exec('pragma journal_mode = wal');
    this.#control.close();
  }

  migrationTarget(): MigrationTarget {
    return migrationTarget(this.#path, this.#tester);
  }

  async fingerprint(): Promise<string> {
    const connection = this.#tester;
    // A service that starts can change the journal mode only while nobody else has the file open.
    return connection
      .whenFree(() => connection.transaction('deferred', () => contentPrint(connection)))
      .finally(() => connection.close());
  }

  async track(): Promise<Tracker> {
    const control = this.#control;
    // Until now, a migration or a starting service was free to replace the file.
    this.#inode = inodeOf(this.#path);
    const start = (): SqliteTracker => new SqliteTracker(control, this.#options.exclude, this.#context);
    this.store.tracker = await control.whenFree(() => control.transaction('deferred', start));
    return this.store.tracker;
  }

  tidy(): Promise<void> {
    return this.store.close();
  }

  async remove(): Promise<void> {
    this.#removeFiles();
  }

  endpoint(reader: Reader): Endpoint {
    if (reader !== 'container') return { url: pathToFileURL(this.#path).href, properties: { path: this.#path } };
    const advice = 'Give it a "path", mount that folder under "volumes", and write the path inside the container';
    throw this.#context.declaration.error([], `is a file on this machine, which a container cannot see. ${advice}`);
  }

  async diagnose(): Promise<string> {
    return `a file, through ${(await loadDriver(this.#context.path('.'))).name}`;
  }

  #claimPath(): string {
    const { janitor, declaration } = this.#context;
    if (this.#options.path === undefined) return join(janitor.temporaryFolder('sqlite'), 'database.sqlite');
    const path = this.#context.path(this.#options.path);
    const taken = ENDINGS.map((ending) => path + ending).find((file) => existsSync(file));
    if (taken)
      throw declaration.error(
        ['path'],
        `must name a new file, but ${displayPath(taken)} exists. It was left untouched`,
      );
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }

  #removeFiles(): void {
    this.store.tracker = undefined;
    this.#tester.close();
    this.#control.close();
    if (this.#forget.length > 0) for (const ending of ENDINGS) rmSync(this.#path + ending, { force: true });
    for (const forget of this.#forget.splice(0)) forget();
    this.#inode = undefined;
    this.#isLost = false;
  }
}

function inodeOf(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}

export default defineResource({
  keys,
  create: (options, context) => new ComparedDatabase(new Sqlite(options, context), options, context),
});
