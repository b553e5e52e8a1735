import { isContainer } from '../../config/container-keys.ts';
import { attemptInTurn } from '../../errors/attempt-all.ts';
import { codeOf } from '../../errors/coldframe-error.ts';
import type { Reader } from '../../network/address.ts';
import { defineResource, type Endpoint, type ResourceContext } from '../../resource/resource.ts';
import { ComparedDatabase } from '../compared/compared-database.ts';
import type { Engine, Tracker } from '../compared/engine.ts';
import type { Fixtures } from '../fixtures/fixtures.ts';
import { Host, laneDatabaseName } from '../hosting/host.ts';
import { formatServerUrl, type ServerUrl } from '../hosting/server-url.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import dropDatabase from './drop-task.ts';
import { fixtureCollections } from './fixture-collections.ts';
import { type MongoOptions, mongoKeys } from './keys.ts';
import { describeMongod } from './mongod.ts';
import { mongoRecipe } from './recipe.ts';
import { loadDriver, openSession, withDatabase } from './session.ts';
import { MongoStore } from './store.ts';
import { contentPrint, MongoTracker } from './tracker.ts';
import { endTransactions } from './transactions.ts';

/** For a first connection on a busy machine, however short the user has made the wait for claims. */
const LEAST_PATIENCE = 3000;
const NAMESPACE_EXISTS = '48';

/** A lane's MongoDB database. */
class Mongo implements Engine {
  readonly #options: MongoOptions;
  readonly #context: ResourceContext;
  readonly #host: Host;
  #store: MongoStore | undefined;
  /** Set while the database may exist. It withdraws the janitor's task. */
  #forget: (() => void) | undefined;

  constructor(options: MongoOptions, context: ResourceContext) {
    const { migrations, binary, version } = options;
    if (migrations && (typeof migrations === 'string' || migrations.tool)) {
      throw context.declaration.error(['migrations'], 'must have a "command" for MongoDB, which runs no SQL');
    }
    if (binary && version) throw context.declaration.error(['version'], 'cannot go together with "binary"');
    this.#options = options;
    this.#context = context;
    this.#host = new Host(mongoRecipe(options, context, isContainer(options)), options, context);
  }

  get store(): MongoStore {
    if (this.#store) return this.#store;
    throw this.#context.declaration.error([], 'has not started');
  }

  get hasDied(): boolean {
    return this.#host.hasDied;
  }

  async create(): Promise<void> {
    await loadDriver();
    await this.#store?.close();
    await this.#host.start();
    await this.#drop();
    const url = this.#url('tester');
    const task = { kind: 'task', module: new URL('./drop-task.js', import.meta.url).href, data: url } as const;
    this.#forget = this.#host.isShared ? this.#context.janitor.watch(task) : () => {};
    const { wait, request } = this.#context.config.settings.timeouts;
    this.#store = new MongoStore(await openSession(url, Math.max(wait, LEAST_PATIENCE), request));
  }

  migrationTarget(): MigrationTarget {
    const url = this.#url('process');
    const refuse = (): never => {
      throw new Error('The constructor allows only a command.');
    };
    return {
      runSql: refuse,
      toolCommand: refuse,
      variables: { DATABASE_URL: formatServerUrl(url), DATABASE_NAME: url.path },
    };
  }

  /** Comes after the migrations, or else after the services' start, so that theirs are made first, with their validators. */
  async prepareFor(fixtures: Fixtures): Promise<void> {
    const { collections, exclude } = this.#options;
    const present = (await this.store.tables()).map(({ name }) => name);
    for (const name of new Set([...collections, ...exclude, ...(await fixtureCollections(fixtures.folder))])) {
      if (present.includes(name)) continue;
      await this.store.session.db.createCollection(name).catch((error: unknown) => {
        // A service may make its collections in the background, as Mongoose does.
        if (codeOf(error) !== NAMESPACE_EXISTS) throw error;
      });
    }
  }

  fingerprint(): Promise<string> {
    return contentPrint(this.store.session);
  }

  async serverPrint(): Promise<string | undefined> {
    if (this.#host.isShared) return undefined;
    const { db } = this.store.session;
    const { databases } = await db.admin().listDatabases({ nameOnly: true });
    const { users } = await db.admin().command({ usersInfo: { forAllDBs: true } });
    const { roles } = await db.command({ rolesInfo: 1 });
    const others = databases.filter(({ name }) => !['admin', 'config', 'local', db.databaseName].includes(name));
    return JSON.stringify([others, users, roles]);
  }

  async track(): Promise<Tracker> {
    this.store.tracker = await MongoTracker.start(this.store.session, this.#options.exclude, this.#context);
    return this.store.tracker;
  }

  /** An open transaction would hold up the reset's writes for a minute, or commit in the next scenario. */
  async prepareUndo(): Promise<void> {
    const { config, name, notice } = this.#context;
    if (this.#options.replica_set && (await endTransactions(this.store.session, config.settings.timeouts.wait))) {
      notice(`A service left a transaction open in "${name}", so it was aborted. Commit or abort on every path.`);
    }
  }

  remove(): Promise<void> {
    return attemptInTurn([
      () => this.#store?.close(),
      () => this.#host.isShared && this.#drop(),
      () => this.#host.stop(),
    ]);
  }

  endpoint(reader: Reader): Endpoint {
    return this.#host.endpointAt(this.#url(reader));
  }

  async diagnose(): Promise<string> {
    await loadDriver();
    return this.#host.diagnose(() => describeMongod(this.#options, this.#context));
  }

  #url(reader: Reader): ServerUrl {
    return withDatabase(this.#host.url(reader), laneDatabaseName(this.#options.prefix, this.#context));
  }

  async #drop(): Promise<void> {
    if (!this.#forget) return;
    await dropDatabase(this.#url('tester'));
    this.#forget();
    this.#forget = undefined;
  }
}

export default defineResource({
  keys: mongoKeys,
  create: (options, context) => new ComparedDatabase(new Mongo(options, context), options, context),
});
