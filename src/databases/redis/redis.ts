import type { z } from 'zod';
import { attemptInTurn } from '../../errors/attempt-all.ts';
import type { Reader } from '../../network/address.ts';
import { defineResource, type Endpoint, type Resource, type ResourceContext } from '../../resource/resource.ts';
import { serverKeys } from '../../resource/server.ts';
import { digest } from '../compared/row-history.ts';
import { explained } from '../hosting/explained.ts';
import { Host } from '../hosting/host.ts';
import { binaryKey, settingsKey } from '../hosting/keys.ts';
import type { ServerUrl } from '../hosting/server-url.ts';
import { type Claim, claimDatabase } from './claim.ts';
import { type Command, Connection, loadDriver, type Reply, withConnection } from './connection.ts';
import { findRedis, redisRecipe } from './recipe.ts';
import release from './release-task.ts';
import { restoreSnapshot, type Snapshot, takeSnapshot } from './snapshot.ts';

const keys = { ...serverKeys, binary: binaryKey, settings: settingsKey };
type Options = z.output<z.ZodObject<typeof keys>>;

/** A Redis server of the lane's own, or one numbered database on the user's. */
export class Redis implements Resource {
  /** When the keys last had their baseline's times to live, by `performance.now()`. */
  resetAt = 0;
  readonly #options: Options;
  readonly #context: ResourceContext;
  readonly #host: Host;
  #connection: Promise<Connection> | undefined;
  #claim: { claim: Claim; forget(): void } | undefined;
  #baseline: Snapshot = new Map();

  constructor(options: Options, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    this.#host = new Host(redisRecipe(options, context), options, context);
    if (!this.#host.isShared) return;
    if (!/^\d*$/.test(this.#host.url('tester').path))
      throw context.declaration.error(['url'], 'must end in the number of a database, such as /1');
    context.refuseParallel('url', 'every lane would use the same Redis database');
  }

  get hasDied(): boolean {
    return this.#host.hasDied;
  }

  start(): Promise<void> {
    return explained(this.#context, 'could not be set up', async () => {
      await loadDriver();
      await this.#host.start();
      await this.#session();
    });
  }

  /** For a scenario's own reads and writes. */
  transact(commands: readonly Command[]): Promise<readonly Reply[]> {
    return explained(this.#context, 'failed a command', async () => (await this.#session()).transact(commands));
  }

  async fingerprint(): Promise<string> {
    return digest(
      [...(await this.#snapshot())].map(([id, { dump, ttl }]) => `${id} ${dump.toString('hex')} ${ttl}`).sort(),
    );
  }

  baseline(): Promise<void> {
    return explained(this.#context, 'could not take its baseline', async () => {
      this.resetAt = performance.now();
      this.#baseline = await this.#snapshot();
    });
  }

  /** Nobody watches a user's server, so only asking shows that it is gone. */
  async verify(): Promise<void> {
    if (this.#host.isShared)
      await explained(this.#context, 'could not be read', async () => (await this.#session()).send('PING'));
  }

  reset(): Promise<void> {
    return explained(this.#context, 'could not be reset', async () => {
      if (this.hasDied) await this.#host.start();
      const present = await this.#snapshot();
      this.resetAt = performance.now();
      await restoreSnapshot(await this.#session(), this.#baseline, present, this.#url('tester').path);
    });
  }

  stop(): Promise<void> {
    const [held, connection] = [this.#claim, this.#connection];
    this.#claim = undefined;
    return attemptInTurn([
      () => held && explained(this.#context, 'could not be emptied', () => release(held.claim).finally(held.forget)),
      async () => (await connection?.catch(() => undefined))?.close(),
      () => this.#host.stop(),
    ]);
  }

  endpoint(reader: Reader): Endpoint {
    return this.#host.endpointAt(this.#url(reader));
  }

  async diagnose(): Promise<string> {
    await loadDriver();
    const found = await this.#host.diagnose(() => `${findRedis(this.#options, this.#context)}, as a local process`);
    const url = this.#host.isShared && this.#url('tester');
    if (url) await withConnection(url, (connection) => claimDatabase(connection, url, this.#owner));
    return found;
  }

  get #owner(): string {
    return `${this.#context.laneId}-${encodeURIComponent(this.#context.name)}`;
  }

  #url(reader: Reader): ServerUrl {
    const url = this.#host.url(reader);
    return { ...url, path: String(Number(url.path)) };
  }

  async #snapshot(): Promise<Snapshot> {
    const connection = await this.#session();
    const home = this.#url('tester').path;
    const databases = this.#host.isShared
      ? [home]
      : [...(await connection.info('keyspace')).keys()].map((name) => name.slice('db'.length));
    return takeSnapshot(connection, databases, home);
  }

  #session(): Promise<Connection> {
    const connect = (): Promise<Connection> => this.#connect();
    this.#connection = this.#connection?.then((last) => (last.isOpen ? last : connect()), connect) ?? connect();
    return this.#connection;
  }

  /** Every new connection to a user's server must prove anew that the database is ours. */
  async #connect(): Promise<Connection> {
    const url = this.#url('tester');
    const connection = await Connection.open(url, this.#context.config.settings.timeouts.request);
    if (!this.#host.isShared) return connection;
    try {
      const claim = await claimDatabase(connection, url, this.#owner, this.#claim?.claim);
      const module = new URL('./release-task.js', import.meta.url).href;
      this.#claim?.forget();
      this.#claim = { claim, forget: this.#context.janitor.watch({ kind: 'task', module, data: claim }) };
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }
}

export default defineResource({ keys, create: (options, context) => new Redis(options, context) });
