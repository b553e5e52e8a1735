import { randomBytes } from 'node:crypto';
import { type Address, portOf, type Reader } from '../../../network/address.ts';
import type { ResourceContext } from '../../../resource/resource.ts';
import { superviseServer, withoutFiles } from '../../../resource/server.ts';
import type { Supervisor } from '../../../runtimes/supervisor.ts';
import { queryProbe, quoteText, withConnection } from '../connection.ts';
import type { PostgresOptions } from '../keys.ts';
import { SET_UP_DEADLINE } from '../migrate.ts';
import type { Target } from '../url.ts';
import { Cluster } from './cluster.ts';
import { type Server, serverSwitches } from './server.ts';

/** Outside the image's own volume, whose place differs between versions. */
const DATA_IN_CONTAINER = '/coldframe';

/** A server of the lane's own: a local process, or a container of the official image. */
export class SupervisedServer implements Server {
  readonly isShared = false;
  readonly #supervisor: Supervisor;
  readonly #cluster: Cluster | undefined;
  readonly #ownPassword = randomBytes(16).toString('hex');
  #password = this.#ownPassword;
  #isProvisioned = false;

  constructor(placement: 'process' | 'container', options: PostgresOptions, context: ResourceContext) {
    const cluster = new Cluster(options, context);
    this.#cluster = placement === 'process' ? cluster : undefined;
    this.#supervisor = superviseServer(
      {
        ports: { postgres: 5432 },
        process: (ports) => cluster.launch(ports.get('postgres') ?? 0),
        container: () => ({
          command: ['postgres', ...serverSwitches(options.settings)],
          environment: { PGDATA: `${DATA_IN_CONTAINER}/data` },
          login: withoutFiles({ POSTGRES_USER: 'postgres', POSTGRES_PASSWORD: this.#password }),
          tmpfs: [DATA_IN_CONTAINER],
          stopSignal: 'SIGINT',
        }),
        ready: ({ address }) => queryProbe(this.#targetAt(address)),
      },
      options,
      context,
    );
  }

  get keepsPrepared(): boolean {
    return this.#cluster !== undefined;
  }

  get isUp(): boolean {
    return this.#supervisor.instance !== undefined;
  }

  async start(hash: string | undefined, prepare: () => Promise<void>): Promise<void> {
    const supervisor = this.#supervisor;
    if (!this.#isProvisioned) await supervisor.runtime.provision();
    this.#isProvisioned = true;
    if (!this.#cluster) {
      await supervisor.start();
      return prepare();
    }
    const start = async (password: string): Promise<void> => {
      this.#password = password;
      await supervisor.start();
    };
    await this.#cluster.provide(hash, { start, prepare, stop: () => supervisor.stop() });
    // The password that came with the cached folder is known to other runs.
    await withConnection(this.target('tester'), { deadline: SET_UP_DEADLINE }, (connection) =>
      connection.run(`alter role postgres password ${quoteText(this.#ownPassword)}`),
    );
    this.#password = this.#ownPassword;
  }

  target(reader: Reader): Target {
    return this.#targetAt(this.#supervisor.runtime.address(reader));
  }

  async diagnose(): Promise<string> {
    return this.#cluster
      ? `PostgreSQL ${(await this.#cluster.installation()).major}, as a local process`
      : 'runs as a container';
  }

  async stop(): Promise<void> {
    await this.#supervisor.dispose();
    await this.#cluster?.release();
  }

  #targetAt(address: Address): Target {
    return {
      host: address.host,
      port: portOf(address) ?? 0,
      user: 'postgres',
      password: this.#password,
      database: 'postgres',
      // Go's lib/pq insists on TLS unless it is told otherwise.
      parameters: { sslmode: 'disable' },
    };
  }
}
