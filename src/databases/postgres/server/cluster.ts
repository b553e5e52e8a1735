import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { ColdframeError } from '../../../errors/coldframe-error.ts';
import type { ResourceContext } from '../../../resource/resource.ts';
import { runJob } from '../../../runtimes/process/run-command.ts';
import type { ProcessLaunch } from '../../../runtimes/process/spawn-group.ts';
import type { PostgresOptions } from '../keys.ts';
import { SET_UP_DEADLINE } from '../migrate.ts';
import { cacheDataFolder } from './data-cache.ts';
import { findInstallation, type Installation } from './installation.ts';
import { isOpenToOthers, serverUser } from './ownership.ts';
import { serverSwitches } from './server.ts';
import { keepAsSpare, takeCopy } from './spares.ts';

const PASSWORD_FILE = 'coldframe-password';
/** Only the listening address limits who may try the password. */
const ACCESS_RULES = 'host all all all scram-sha-256\nhost replication all all scram-sha-256\n';

export interface Controls {
  start(password: string): Promise<void>;
  prepare(): Promise<void>;
  stop(): Promise<void>;
}

/** The data folder of a local server: a private copy of a cached one. */
export class Cluster {
  readonly #options: PostgresOptions;
  readonly #context: ResourceContext;
  readonly #user = serverUser();
  #installation: Installation | undefined;
  #home = '';
  #isFillingCache = false;
  #copiedFrom: string | undefined;

  constructor(options: PostgresOptions, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
  }

  async installation(): Promise<Installation> {
    this.#installation ??= await findInstallation(this.#options.binary, this.#context);
    return this.#installation;
  }

  /** Returns with the server running and prepared. One lane fills the cache, and the others wait for it. */
  async provide(hash: string | undefined, { start, prepare, stop }: Controls): Promise<void> {
    const empty = join(this.#context.cacheDirectory, 'postgres', (await this.installation()).id);
    const startFrom = async (cached: string): Promise<void> => {
      this.#makeHome();
      await takeCopy(cached, this.#data, this.#user);
      await start(readFileSync(join(cached, PASSWORD_FILE), 'utf8'));
      await prepare();
    };
    const prepared = hash === undefined ? empty : `${empty}-${hash}`;
    await this.#cache(prepared, async () => {
      if (prepared === empty) return this.#initialise();
      await this.#cache(empty, () => this.#initialise());
      this.#isFillingCache = true;
      await startFrom(empty);
      await stop();
    });
    this.#isFillingCache = false;
    await startFrom(prepared);
    this.#copiedFrom = prepared;
  }

  /** Once the server has stopped for good. */
  async release(): Promise<void> {
    const cached = this.#copiedFrom;
    this.#copiedFrom = undefined;
    // After a kill, the janitor needs the pid file to find the server's shared memory.
    if (!cached || this.#hasPidFile) return;
    await keepAsSpare(cached, this.#data, this.#user, basename(this.#home));
  }

  launch(port: number): ProcessLaunch {
    const settings = {
      listen_addresses: this.#context.site.bindAddress,
      port: String(port),
      unix_socket_directories: '',
      // In files, it goes with the folder.
      ...(process.platform !== 'win32' && { dynamic_shared_memory_type: 'mmap' }),
      shared_buffers: '64MB',
      max_wal_size: '256MB',
      TimeZone: 'UTC',
      ...this.#options.settings,
    };
    // Neither waits for clients to leave. SIGQUIT also writes nothing out, which only a folder for the cache needs.
    const stopSignal = this.#isFillingCache ? 'SIGINT' : 'SIGQUIT';
    return { ...this.#run('postgres', ['-D', this.#data, ...serverSwitches(settings)]), stopSignal };
  }

  get #data(): string {
    return join(this.#home, 'data');
  }

  get #hasPidFile(): boolean {
    return existsSync(join(this.#data, 'postmaster.pid'));
  }

  /** `build` leaves a stopped server's data in the lane's folder. */
  #cache(path: string, build: () => Promise<void>): Promise<void> {
    return cacheDataFolder(path, this.#context.janitor, async () => {
      await build();
      if (this.#hasPidFile) throw new ColdframeError('PostgreSQL did not stop cleanly.');
      return this.#data;
    });
  }

  async #initialise(): Promise<void> {
    this.#makeHome();
    const passwordFile = join(this.#home, PASSWORD_FILE);
    writeFileSync(passwordFile, randomBytes(16).toString('hex'), { mode: 0o600 });
    if (this.#user) chownSync(passwordFile, this.#user.uid, this.#user.gid);
    const locale =
      (this.#installation?.major ?? 0) >= 17 ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8'] : [];
    const switches = ['--username=postgres', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C', ...locale];
    const launch = this.#run('initdb', [
      '-D',
      this.#data,
      `--pwfile=${passwordFile}`,
      '--no-sync',
      '--wal-segsize=1',
      ...switches,
    ]);
    await runJob(
      { ...launch, title: `initdb for "${this.#context.name}"`, timeout: SET_UP_DEADLINE },
      this.#context.janitor,
    );
    writeFileSync(join(this.#data, 'pg_hba.conf'), ACCESS_RULES);
    renameSync(passwordFile, join(this.#data, PASSWORD_FILE));
  }

  #makeHome(): void {
    const { janitor } = this.#context;
    if (this.#user && !isOpenToOthers(tmpdir())) {
      throw new ColdframeError(
        `PostgreSQL refuses to run as root, and other users cannot enter ${tmpdir()}. Set TMPDIR=/tmp.`,
      );
    }
    this.#copiedFrom = undefined;
    this.#home = janitor.temporaryFolder('postgres');
    janitor.watch({ kind: 'task', module: new URL('./shared-memory.js', import.meta.url).href, data: this.#data });
    if (this.#user) chownSync(this.#home, this.#user.uid, this.#user.gid);
  }

  #run(program: string, args: readonly string[]): ProcessLaunch {
    // What the tester has set for its own clients or another server must not reach this one.
    const unset = Object.keys(this.#context.config.variables).filter((name) => /^(PG[A-Z]|LC_|LANG)/.test(name));
    return {
      command: [join(this.#installation?.bin ?? '', program), ...args],
      cwd: this.#home,
      environment: {
        PATH: process.env.PATH,
        ...Object.fromEntries(unset.map((name) => [name, undefined])),
        LC_ALL: 'C',
      },
      user: this.#user,
    };
  }
}
