import { existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import type { Config, Declaration } from '../../../config/config.ts';
import type { BuildOptions, ContainerOptions } from '../../../config/container-keys.ts';
import { ColdframeError, indent } from '../../../errors/coldframe-error.ts';
import { displayPath } from '../../../files/display-path.ts';
import { readText } from '../../../files/read-text.ts';
import type { ContainerSpec, LaneAccess } from '../../container-host.ts';
import { Output } from '../../output.ts';
import { runJob } from '../../process/run-command.ts';
import { commandEnvironment, type Engine, engineReason } from '../engine/engine.ts';
import { CACHE_LABEL } from '../labels.ts';
import { packContext } from './build-context.ts';
import { needsBuildKit } from './dockerfile.ts';
import { digestOf, onceARun } from './once-a-run.ts';
import { followProgress } from './progress.ts';
import { encodeAllLogins } from './registries.ts';

export const BUILD_DEADLINE = 1_800_000;

interface Build {
  readonly title: string;
  readonly tag: string;
  readonly folder: string;
  readonly dockerfile: string;
  readonly args: Record<string, string>;
  readonly target?: string;
  readonly platform?: string;
}

/** The name of an image that the user did not name. It is the same in every run, so that old builds do not pile up. */
export function builtImageName(name: string, identity: unknown): string {
  const slug = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '');
  return `coldframe/${slug || 'image'}:${digestOf(identity)}`;
}

export function planBuild(
  written: BuildOptions,
  options: ContainerOptions,
  declaration: Declaration,
  config: Config,
): Build {
  const folder = resolve(config.directory, written.context);
  const dockerfile = resolve(folder, written.dockerfile);
  const missing = [folder, dockerfile].find((path) => !existsSync(path));
  if (missing) throw declaration.error(['build'], `needs ${displayPath(missing)}, which does not exist`);
  const args = Object.fromEntries(
    Object.entries(written.args ?? {})
      .map(([name, value]) => [name, value ?? config.variables[name]])
      .filter(([, value]) => value !== undefined),
  );
  const recipe = { folder, dockerfile, args, target: written.target, platform: options.platform };
  const tag = options.image ?? builtImageName(declaration.name, recipe);
  return { ...recipe, tag, title: `The build of "${declaration.name}" (${declaration.place('build')})` };
}

/** Builds once a run, and returns the image's name. */
export async function buildImage(engine: Engine, written: BuildOptions, spec: ContainerSpec): Promise<string> {
  const { declaration, options, lane } = spec;
  const build = planBuild(written, options, declaration, lane.config);
  const { title: _title, tag, ...recipe } = build;
  const { folder, dockerfile } = build;
  const needsCommand = relative(folder, dockerfile).startsWith('..') || needsBuildKit(readText(dockerfile));
  await onceARun(['build', engine.endpoint.url, tag, recipe], lane, () => {
    lane.notice(`Building the image of "${declaration.name}"`);
    return (needsCommand ? buildByCommand : buildByApi)(engine, build, lane);
  });
  return tag;
}

async function buildByApi(engine: Engine, build: Build, lane: LaneAccess): Promise<void> {
  const { title, tag, folder, dockerfile, args, target, platform } = build;
  const request = {
    t: tag,
    dockerfile: relative(folder, dockerfile).replaceAll(sep, '/'),
    buildargs: args,
    target,
    platform,
    forcerm: true,
    labels: { [CACHE_LABEL]: lane.cacheDirectory },
    registryconfig: { base64: await encodeAllLogins(lane.config) },
  } as object;
  const output = new Output();
  try {
    await followProgress(
      (abortSignal) => engine.patient.buildImage(packContext(folder, dockerfile), { ...request, abortSignal }),
      BUILD_DEADLINE,
      ({ stream }) => output.write('stdout', Buffer.from(stream ?? '')),
    );
  } catch (error) {
    throw new ColdframeError(`${title} failed: ${engineReason(error)}\n${indent(output.describe())}`);
  }
}

function buildByCommand(engine: Engine, build: Build, lane: LaneAccess): Promise<void> {
  const { title, tag, folder, dockerfile, args, target, platform } = build;
  const flags = Object.entries({
    tag,
    file: dockerfile,
    target,
    platform,
    label: `${CACHE_LABEL}=${lane.cacheDirectory}`,
  })
    .concat(Object.entries(args).map(([name, value]) => ['build-arg', `${name}=${value}`]))
    .flatMap(([flag, value]) => (value ? [`--${flag}=${value}`] : []));
  // Any other builder would keep the result to itself, and the tag would still name the last run's image.
  const builder = { DOCKER_BUILDKIT: '1', BUILDX_BUILDER: 'default' };
  const environment = { ...commandEnvironment(engine, lane.config.variables), ...builder };
  const command = ['docker', 'build', '--progress=plain', ...flags, '.'];
  return runJob({ title, command, cwd: folder, environment, timeout: BUILD_DEADLINE }, lane.janitor);
}
