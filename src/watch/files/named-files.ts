import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { z } from 'zod';
import type { Config, Declaration } from '../../config/config.ts';
import { isContainer } from '../../config/container-keys.ts';
import { serviceKeys } from '../../config/service-keys.ts';
import { displayPath } from '../../files/display-path.ts';
import { isWithin } from './paths.ts';

export interface Code {
  readonly name: string;
  readonly paths: readonly string[];
  readonly except: readonly string[];
  /** Whether `watch` names the paths, which then count even if git ignores them or the suite has them. */
  readonly isExplicit: boolean;
}

/** The files and folders that a configuration names, as absolute paths. */
export interface NamedFiles {
  readonly services: readonly Code[];
  readonly databases: readonly { readonly name: string; readonly paths: readonly string[] }[];
  /** Read once, when a lane opens: handlers, contracts, env files, Compose files. */
  readonly readOnce: readonly string[];
}

/** In keys other than these, a text that happens to be the name of a file means nothing. */
const PATH_KEYS = ['type', 'handlers', 'proto', 'proto_paths', 'protobuf', 'openapi', 'env_file', 'tls'];

export function namedFiles({ declarations, directory, settings }: Config): NamedFiles {
  const pathsIn = (value: unknown): string[] =>
    textsIn(value)
      .map((text) => resolve(directory, text))
      .filter((path) => existsSync(path));
  const inSection = (wanted: string): Declaration[] => declarations.filter(({ section }) => section === wanted);
  return {
    services: inSection('services').map((declaration) => codeOf(declaration, directory)),
    databases: inSection('databases').map(({ name, raw: { migrations, fixtures } }) => {
      const { path, inputs } = (migrations ?? {}) as Record<string, unknown>;
      const written = textsIn([typeof migrations === 'string' ? migrations : [path, inputs], fixtures]);
      return { name, paths: written.map((text) => resolve(directory, text)) };
    }),
    readOnce: pathsIn([
      settings.compose?.files,
      declarations.map(({ raw }) =>
        PATH_KEYS.map((key) => (key === 'type' && !/^\./.test(String(raw.type)) ? [] : raw[key])),
      ),
    ]).filter((path) => !isWithin(process.cwd(), path) && path !== directory),
  };
}

function codeOf(declaration: Declaration, directory: string): Code {
  const { name } = declaration;
  const options = declaration.parse(z.looseObject(serviceKeys));
  const at = (path: string): string => resolve(directory, path);
  if (options.watch) {
    const paths = options.watch.filter((path) => !path.startsWith('!')).map(at);
    const except = options.watch.filter((path) => path.startsWith('!')).map((path) => at(path.slice(1)));
    const missing = paths.find((path) => !existsSync(path));
    if (missing) throw declaration.error(['watch'], `names ${displayPath(missing)}, which is no file or folder`);
    if (paths.length > 0 || except.length === 0) return { name, paths, except, isExplicit: true };
    return { name, paths: defaultPaths(options, directory), except, isExplicit: false };
  }
  return { name, paths: defaultPaths(options, directory), except: [], isExplicit: false };
}

function defaultPaths(options: z.output<z.ZodObject<typeof serviceKeys>>, directory: string): string[] {
  if (options.url !== undefined) return [];
  if (isContainer(options)) {
    const mounts = [...(options.volumes ?? []), ...(options.binds ?? [])].filter(({ type }) => type === 'bind');
    const paths = textsIn([options.build?.context, mounts.map(({ source }) => source)]);
    return paths
      .filter((path) => !isAbsolute(path) || isWithin(path, process.cwd()))
      .map((path) => resolve(directory, path));
  }
  const folder = resolve(directory, options.working_dir ?? '.');
  // As in `node ../src/server.js`.
  const scripts = [...(options.entrypoint ?? []), ...(options.command ?? [])]
    .filter((word) => word.startsWith('../'))
    .map((word) => resolve(folder, word))
    .filter((path) => existsSync(path));
  return [folder, ...scripts.map((path) => (statSync(path).isDirectory() ? path : dirname(path)))];
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return value ? [value] : [];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}
