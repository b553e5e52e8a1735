import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { z } from 'zod';
import { command, duration, environment, oneOrMany } from '../../config/fields.ts';
import { spellReferences } from '../../config/references.ts';
import { displayPath } from '../../files/display-path.ts';
import { readBytes } from '../../files/read-text.ts';
import { resolveEnvironment } from '../../resource/environment.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { runJob } from '../../runtimes/process/run-command.ts';
import { readSqlFiles, type SqlFile } from './sql-files.ts';

const TOOLS = ['goose', 'tern', 'golang-migrate'] as const;
export type MigrationTool = (typeof TOOLS)[number];

const DEFAULT_TIMEOUT = 300_000;

const programKeys = z.strictObject({
  tool: z.enum(TOOLS).optional().describe('Runs this program, from the PATH, on the folder in "path".'),
  path: z.string().min(1).optional().describe("The tool's folder of migrations."),
  command: command.optional().describe('Any command. It gets DATABASE_URL.'),
  inputs: oneOrMany(z.string().min(1)).optional().describe('The files and folders that decide what the command does.'),
  working_dir: z.string().optional().describe("Default: the configuration's folder."),
  environment: environment.optional().describe('More variables for the tool or command.'),
  timeout: duration.optional().describe('How long the tool or command may take. Default: 5m.'),
});

export const migrationsKey = z
  .union([z.string().min(1), programKeys])
  .optional()
  .describe('A .sql file, a folder of them, a tool with its path, or a command.');

/** What a dialect does for its migrations. */
export interface MigrationTarget {
  runSql(files: readonly SqlFile[]): Promise<void>;
  toolCommand(tool: MigrationTool, folder: string): readonly string[];
  /** DATABASE_URL and the like. */
  readonly variables: Readonly<Record<string, string>>;
}

/** The `migrations` key of one database. */
export class Migrations {
  readonly #written: string | z.output<typeof programKeys>;
  readonly #context: ResourceContext;
  readonly #inputs: readonly string[];

  constructor(written: NonNullable<z.output<typeof migrationsKey>>, context: ResourceContext) {
    this.#written = written;
    this.#context = context;
    const fail = (problem: string): Error => context.declaration.error(['migrations'], problem);
    if (typeof written !== 'string') {
      const { tool, path, command } = written;
      if (command ? tool || path : !(tool && path)) throw fail('needs either "tool" and "path", or "command"');
    }
    const inputs = typeof written === 'string' ? [written] : [written.path ?? [], written.inputs ?? []].flat();
    this.#inputs = inputs.map((input) => context.path(input));
    const missing = this.#inputs.find((input) => !existsSync(input));
    if (missing) throw fail(`names ${displayPath(missing)}, which does not exist`);
  }

  /** All that decides their result, for a cache key. Undefined for a command that lists no inputs. */
  contents(): (string | Buffer)[] | undefined {
    if (this.#inputs.length === 0) return undefined;
    const settings = JSON.stringify(this.#written, (_key, value: unknown) =>
      typeof value === 'string' ? spellReferences(value) : value,
    );
    const files = this.#inputs.flatMap((input) =>
      filesUnder(input).flatMap((path) => [relative(input, path), readBytes(path)]),
    );
    return [settings, ...files];
  }

  async run(target: MigrationTarget): Promise<void> {
    const written = this.#written;
    const context = this.#context;
    const [path = ''] = this.#inputs;
    if (typeof written === 'string') {
      const files = readSqlFiles(path, filesUnder(path));
      if (files.length > 0) return target.runSql(files);
      throw context.declaration.error(['migrations'], `names ${displayPath(path)}, which holds no .sql file`);
    }
    const job = {
      title: `The migrations of "${context.name}" (${context.declaration.place('migrations')})`,
      command: written.tool
        ? target.toolCommand(written.tool, path)
        : (written.command ?? []).map((word) => context.resolve(word, 'process')),
      cwd: context.path(written.working_dir ?? '.'),
      environment: {
        ...context.config.variables,
        ...target.variables,
        ...resolveEnvironment(written.environment, 'process', context),
      },
      timeout: written.timeout ?? DEFAULT_TIMEOUT,
    };
    await runJob(job, context.janitor);
  }
}

function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}
