import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from '../../files/find-program.ts';
import { lookFor, notInstalled } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { runJob } from '../../runtimes/process/run-command.ts';
import type { ProcessLaunch } from '../../runtimes/process/spawn-group.ts';
import { digest } from '../compared/row-history.ts';
import { findServer } from '../hosting/binary.ts';
import { SET_UP_DEADLINE } from './connection.ts';

const HOW = { linux: 'sudo apt-get install mariadb-server', macOS: 'brew install mariadb', image: 'mariadb:11' };

type Settings = Readonly<Record<string, string>>;

/** The data is thrown away, so nothing needs to survive a crash. "loose" lets a server ignore the other's settings. */
export function serverSwitches(settings: Settings = {}): string[] {
  const own = ['--skip-name-resolve', '--skip-log-bin', '--innodb-flush-log-at-trx-commit=0', '--innodb-doublewrite=0'];
  const loose = ['--loose-debug-no-sync', '--loose-mysqlx=0', '--character-set-server=utf8mb4'];
  return [...own, ...loose, ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`)];
}

/** MariaDB or MySQL as installed on this machine. */
export class LocalServer {
  readonly #binary: string | undefined;
  readonly #settings: Settings | undefined;
  readonly #context: ResourceContext;

  constructor({ binary, settings }: { binary?: string; settings?: Settings }, context: ResourceContext) {
    this.#binary = binary;
    this.#settings = settings;
    this.#context = context;
  }

  async version(): Promise<string> {
    const { stdout } = await promisify(execFile)(this.#program(), ['--version'], { timeout: 30_000 });
    return `${/MariaDB/.test(stdout) ? 'MariaDB' : 'MySQL'} ${/Ver ([\d.]+)/.exec(stdout)?.[1]}`;
  }

  async launch(port: number, password: string): Promise<ProcessLaunch> {
    const { janitor, site } = this.#context;
    const cwd = janitor.temporaryFolder('mysql');
    const [data, firstSql] = [join(cwd, 'data'), join(cwd, 'first.sql')];
    cpSync(await this.#emptyDataFolder(), data, { recursive: true });
    const login = [
      `create user root@'%' identified by '${password}';`,
      `grant all on *.* to root@'%' with grant option;`,
    ];
    writeFileSync(firstSql, `${login.join('\n')}\n`);
    const places = [`--datadir=${data}`, `--tmpdir=${cwd}`, `--socket=${join(cwd, 's')}`, `--init-file=${firstSql}`];
    const command = [
      this.#program(),
      '--no-defaults',
      ...places,
      `--bind-address=${site.bindAddress}`,
      `--port=${port}`,
      // MySQL's packages name a folder of the system here, and do not start without it.
      '--secure-file-priv=',
    ];
    return { command: [...command, ...this.#switches()], cwd, environment: {}, stopSignal: 'SIGKILL' };
  }

  #program(): string {
    const found = findServer(this.#binary, ['mariadbd', 'mysqld'], this.#context);
    if (found) return found;
    throw notInstalled('the program "mariadbd" or "mysqld"', HOW, this.#context);
  }

  #switches(): string[] {
    const asRoot = process.getuid?.() === 0 ? ['--user=root'] : [];
    return [...asRoot, '--loose-innodb-log-file-size=16M', ...serverSwitches(this.#settings)];
  }

  /** Making the system tables takes seconds, so it is done once for each program and its settings. */
  async #emptyDataFolder(): Promise<string> {
    const { cacheDirectory, janitor, laneId, name, config } = this.#context;
    const program = this.#program();
    const key = digest([program, String(statSync(program).mtimeMs), ...this.#switches()]).slice(0, 16);
    const folder = join(cacheDirectory, 'mysql', key);
    if (existsSync(folder)) return folder;
    const draft = `${folder}-${laneId}-${name}`;
    const forget = janitor.watch({ kind: 'folder', path: draft });
    mkdirSync(dirname(draft), { recursive: true });
    const places = [`--datadir=${draft}`, `--tmpdir=${janitor.temporaryFolder('mysql')}`];
    const command = (await this.version()).startsWith('MariaDB')
      ? [this.#installer(program), '--no-defaults', ...places, '--skip-test-db']
      : [program, '--no-defaults', ...places, '--initialize-insecure'];
    const job = {
      title: 'Making the data folder',
      cwd: dirname(draft),
      environment: config.variables,
      timeout: SET_UP_DEADLINE,
    };
    await runJob({ ...job, command: [...command, ...this.#switches()] }, janitor);
    try {
      renameSync(draft, folder);
    } catch (error) {
      // Another lane was faster.
      if (!existsSync(folder)) throw error;
      rmSync(draft, { recursive: true });
    }
    forget();
    return folder;
  }

  #installer(program: string): string {
    const home = dirname(dirname(realpathSync(program)));
    const beside = ['bin', 'scripts'].map((folder) => findProgram(join(home, folder, 'mariadb-install-db')));
    const found = beside.find(Boolean) ?? lookFor('mariadb-install-db', this.#context);
    if (found) return found;
    throw notInstalled('the program "mariadb-install-db"', HOW, this.#context);
  }
}
