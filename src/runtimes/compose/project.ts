import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Config } from '../../config/config.ts';
import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import type { Berth } from '../container/berth.ts';
import { commandEnvironment } from '../container/engine/engine.ts';
import type { Janitor } from '../janitor/janitor.ts';
import { runJob } from '../process/run-command.ts';
import { isolate } from './isolate.ts';
import { type ComposeModel, parseModel } from './model.ts';

const PROGRAMS = [['docker', 'compose'], ['docker-compose']];
const DEADLINE = 120_000;

interface Tool {
  readonly program: readonly string[];
  readonly isVersion1: boolean;
  readonly cwd: string;
  readonly environment: Record<string, string | undefined>;
}

/** The user's Compose files, and the real Compose to run them with under the lane's name. */
export class ComposeProject {
  /** As the files have it. */
  readonly model: ComposeModel;
  /** As the lane runs it. */
  readonly #isolated: ComposeModel;
  readonly #tool: Tool;
  readonly #name: string;
  readonly #janitor: Janitor;
  readonly #folder: string;
  #turn: Promise<unknown> = Promise.resolve();

  static async read(config: Config, berth: Berth, janitor: Janitor): Promise<ComposeProject> {
    const { files: written = [], profiles = [] } = config.settings.compose ?? {};
    const files = written.map((file) => resolve(config.directory, file));
    const missing = files.find((file) => !existsSync(file));
    if (missing || !files[0]) {
      const problem = missing ? `names ${displayPath(missing)}, which does not exist` : 'names no file';
      throw new ColdframeError(`${displayPath(config.file)}: compose.files ${problem}.`);
    }
    const environment = { ...commandEnvironment(berth.engine, config.variables), COMPOSE_PROFILES: undefined };
    const tool = { ...(await findCompose(environment)), cwd: dirname(files[0]), environment };
    const flags = [...files.flatMap((file) => ['--file', file]), ...profiles.flatMap((name) => ['--profile', name])];
    const printed = await capture([...tool.program, '--project-name', berth.name, ...flags, 'config'], tool).catch(
      (error) => {
        const reason = (error as { stderr?: string }).stderr?.trim() || messageOf(error);
        throw new ColdframeError(`Compose cannot read ${files.map(displayPath).join(' and ')}:\n${indent(reason)}`);
      },
    );
    const model = parseModel(printed, profiles);
    const aliases = new Map(config.declarations.map(({ name, raw }) => [String(raw.compose), name]));
    return new ComposeProject(model, isolate(model, berth, aliases), tool, berth.name, janitor);
  }

  private constructor(model: ComposeModel, isolated: ComposeModel, tool: Tool, name: string, janitor: Janitor) {
    this.model = model;
    this.#isolated = isolated;
    this.#tool = tool;
    this.#name = name;
    this.#janitor = janitor;
    this.#folder = janitor.temporaryFolder('compose');
  }

  get isVersion1(): boolean {
    return this.#tool.isVersion1;
  }

  /** Runs a Compose command for one service, with `changes` over its keys. */
  run(service: string, changes: object, args: readonly string[], timeout = DEADLINE): Promise<void> {
    const { program, cwd, environment } = this.#tool;
    const { services } = this.#isolated;
    const file = join(this.#folder, `${service}.json`);
    writeFileSync(
      file,
      JSON.stringify({ ...this.#isolated, services: { ...services, [service]: { ...services[service], ...changes } } }),
    );
    const command = [
      ...program,
      '--project-name',
      this.#name,
      '--project-directory',
      cwd,
      '--file',
      file,
      ...args,
      service,
    ];
    return runJob(
      { title: `"${[...program, args[0], service].join(' ')}"`, command, cwd, environment, timeout },
      this.#janitor,
    );
  }

  /** For commands that make the project's networks and volumes, which two at once would make twice. */
  inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }
}

async function findCompose(environment: Tool['environment']): Promise<Pick<Tool, 'program' | 'isVersion1'>> {
  for (const program of PROGRAMS) {
    const version = await capture([...program, 'version'], { environment }).catch(() => '');
    if (/compose/i.test(version)) return { program, isVersion1: /^docker-compose version 1\./.test(version) };
  }
  throw new ColdframeError(
    'The configuration has "compose", and neither "docker compose" nor "docker-compose" can be run. Install one.',
  );
}

async function capture(
  [program = '', ...args]: readonly string[],
  { cwd, environment }: Partial<Tool>,
): Promise<string> {
  const options = { cwd, env: environment, timeout: DEADLINE, maxBuffer: 1 << 26 };
  return (await promisify(execFile)(program, args, options)).stdout;
}
