import { randomBytes } from 'node:crypto';
import type { z } from 'zod';
import { attemptInTurn } from '../../errors/attempt-all.ts';
import { ColdframeError, codeOf, messageOf } from '../../errors/coldframe-error.ts';
import type { Reader } from '../../network/address.ts';
import { defineResource, type Endpoint, type ResourceContext } from '../../resource/resource.ts';
import { serverKeys, withoutFiles } from '../../resource/server.ts';
import { ComparedDatabase } from '../compared/compared-database.ts';
import type { Engine, Tracker } from '../compared/engine.ts';
import { comparedKeys, leaksKey } from '../compared/keys.ts';
import { digest } from '../compared/row-history.ts';
import { Host, type HostRecipe, laneDatabaseName } from '../hosting/host.ts';
import { binaryKey, prefixKey, settingsKey } from '../hosting/keys.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import { readTables, schemaPrint } from './catalogue.ts';
import { Connection, quoteName, SET_UP_DEADLINE, texts, withConnection } from './connection.ts';
import { readCounters } from './counters.ts';
import dropDatabase from './drop-task.ts';
import { LocalServer, serverSwitches } from './local-server.ts';
import { loadDriver, MYSQL_PORT, type MysqlUrl } from './log-in.ts';
import { goDsn, migrationTarget } from './migrate.ts';
import { MysqlStore } from './store.ts';
import { printSql } from './tracked-table.ts';
import { MysqlTracker, readPrints } from './tracker.ts';

const keys = {
  ...serverKeys,
  binary: binaryKey,
  settings: settingsKey,
  ...comparedKeys,
  leaks: leaksKey,
  prefix: prefixKey,
};
type Options = z.output<z.ZodObject<typeof keys>>;

const SERVER_WIDE = `show databases; show global variables where variable_name not like 'gtid%'; select user, host from mysql.user;
  ${['user', 'schema', 'table'].map((level) => `select * from information_schema.${level}_privileges`).join(';')}`;

/** A lane's database on MySQL or MariaDB. */
class Mysql implements Engine {
  readonly store: MysqlStore;
  readonly #options: Options;
  readonly #context: ResourceContext;
  readonly #local: LocalServer;
  readonly #host: Host;
  readonly #connection: Connection;
  /** Set while the database exists. It withdraws the janitor's task. */
  #forget: (() => void) | undefined;

  constructor(options: Options, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    this.#local = new LocalServer(options, context);
    this.#host = new Host(hostRecipe(this.#local, options), options, context);
    const { wait, request } = context.config.settings.timeouts;
    const seconds = Math.max(1, Math.ceil(wait / 1000));
    const session = `set time_zone = '+00:00', lock_wait_timeout = ${seconds}, innodb_lock_wait_timeout = ${seconds}`;
    // MySQL 8 would give counters from a cache that is a day old. MariaDB skips that comment, and from
    // 11.6 on would refuse to add a row whose parent a service has just changed.
    const own = `${session}, autocommit = 1, sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'
      /*!80000 , information_schema_stats_expiry = 0 */ /*M!110602 , innodb_snapshot_isolation = off */;
      set session transaction isolation level repeatable read`;
    const url = (): MysqlUrl => this.#url('tester');
    this.#connection = new Connection(url, SET_UP_DEADLINE, own);
    // One row too many shows that the limit was passed.
    const bounded = `${session}; set sql_select_limit = ${context.config.settings.limits.rows + 1}`;
    this.store = new MysqlStore(this.#connection, new Connection(url, request, bounded));
  }

  get hasDied(): boolean {
    return this.#host.hasDied;
  }

  async create(): Promise<void> {
    await loadDriver();
    await this.#close();
    await this.#host.start();
    await this.#drop();
    const url = this.#url('tester');
    const task = { kind: 'task', module: new URL('./drop-task.js', import.meta.url).href, data: url } as const;
    const forget = this.#host.isShared ? this.#context.janitor.watch(task) : () => {};
    try {
      await withConnection({ ...url, path: '' }, SET_UP_DEADLINE, (admin) =>
        admin.run(`create database ${quoteName(url.path)}`),
      );
    } catch (error) {
      if (codeOf(error) !== 'ER_DBACCESS_DENIED_ERROR') throw error;
      forget();
      const databases = quoteName(`${this.#options.prefix.replaceAll('_', '\\_')}%`);
      throw new ColdframeError(`${messageOf(error)}. The user needs: GRANT ALL ON ${databases}.*`);
    }
    this.#forget = forget;
  }

  migrationTarget(): MigrationTarget {
    return migrationTarget(this.#url('process'));
  }

  async fingerprint(): Promise<string> {
    const connection = this.#connection;
    const tables = await readTables(connection);
    const prints = await readPrints(connection, tables.filter(({ isDerived }) => !isDerived).map(printSql));
    return digest([await schemaPrint(connection), ...prints.values(), ...(await readCounters(connection, tables))]);
  }

  async serverPrint(): Promise<string | undefined> {
    if (this.#host.isShared) return undefined;
    const results = await this.#connection.runAll(SERVER_WIDE);
    return digest(results.flatMap(texts).map(String).sort());
  }

  async track(): Promise<Tracker> {
    this.store.tracker = await MysqlTracker.start(this.#connection, this.#options.exclude, this.#context);
    return this.store.tracker;
  }

  tidy(): Promise<void> {
    return this.store.tidy();
  }

  remove(): Promise<void> {
    return attemptInTurn([() => this.#close(), () => this.#host.isShared && this.#drop(), () => this.#host.stop()]);
  }

  endpoint(reader: Reader): Endpoint {
    const url = this.#url(reader);
    const endpoint = this.#host.endpointAt(url);
    return { ...endpoint, properties: { ...endpoint.properties, dsn: goDsn(url) } };
  }

  async diagnose(): Promise<string> {
    await loadDriver();
    return this.#host.diagnose(async () => `${await this.#local.version()}, as a local process`);
  }

  #url(reader: Reader): MysqlUrl {
    const path = laneDatabaseName(this.#options.prefix, this.#context);
    return { ...this.#host.url(reader), path, isOurs: !this.#host.isShared };
  }

  async #drop(): Promise<void> {
    if (!this.#forget) return;
    await dropDatabase(this.#url('tester'));
    this.#forget();
    this.#forget = undefined;
  }

  #close(): Promise<void> {
    this.store.tracker = undefined;
    return this.store.close();
  }
}

function hostRecipe(local: LocalServer, { settings, url: given }: Options): HostRecipe {
  const isOurs = given === undefined;
  const password = randomBytes(16).toString('hex');
  return {
    schemes: ['mysql', 'mariadb'],
    port: MYSQL_PORT,
    own: { credentials: `root:${password}`, path: '', query: '' },
    keysOf: { process: ['binary'], ownServer: ['settings'] },
    process: (ports) => local.launch(ports.get('mysql') ?? 0, password),
    // Both official images read these variables, and put their own program before a command of switches.
    container: () => ({
      command: serverSwitches(settings),
      environment: {},
      login: withoutFiles({
        MYSQL_ROOT_PASSWORD: password,
        MYSQL_ROOT_HOST: '%',
        MYSQL_RANDOM_ROOT_PASSWORD: '',
        // MariaDB prefers these.
        MARIADB_ROOT_PASSWORD: '',
        MARIADB_ROOT_PASSWORD_HASH: '',
        MARIADB_ROOT_HOST: '',
        MARIADB_RANDOM_ROOT_PASSWORD: '',
      }),
      tmpfs: ['/var/lib/mysql'],
      stopSignal: 'SIGKILL',
    }),
    // The images start a first server that has no TCP port, so this waits for the real one.
    greet: (url) => withConnection({ ...url, path: '', isOurs }, 10_000, (connection) => connection.run('select 1')),
  };
}

export default defineResource({
  keys,
  create: (options, context) => new ComparedDatabase(new Mysql(options, context), options, context),
});
