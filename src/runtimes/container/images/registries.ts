import { execFile } from 'node:child_process';
import type { Config, Variables } from '../../../config/config.ts';
import type { PullPolicy } from '../../../config/container-keys.ts';
import { codeOf } from '../../../errors/coldframe-error.ts';
import { type DockerConfig, parseSecretJson, readDockerConfig } from '../engine/docker-config.ts';
import { DOCKER_HUB, registryName } from './image-name.ts';

const HELPER_DEADLINE = 60_000;

export interface Login {
  /** As the engine takes it. */
  readonly auth?: { username?: string; password?: string; identitytoken?: string; serveraddress: string };
  /** Where it is from, or why there is none. Safe to print. */
  readonly origin: string;
}

interface Rule {
  readonly registry: string;
  readonly origin: string;
  readonly username?: string;
  readonly password?: string;
  readonly pull_policy?: PullPolicy;
}

export function policyFor(registry: string, config: Config): PullPolicy | undefined {
  return rules(config).find((rule) => rule.registry === registry && rule.pull_policy)?.pull_policy;
}

export async function loginFor(registry: string, config: Config): Promise<Login> {
  const serveraddress = registry === DOCKER_HUB ? 'https://index.docker.io/v1/' : registry;
  const rule = rules(config).find((candidate) => candidate.registry === registry && candidate.password);
  if (rule) return { origin: rule.origin, auth: { username: rule.username, password: rule.password, serveraddress } };
  for (const [origin, file] of dockerConfigs(config.variables)) {
    const helper = entryFor(registry, file.credHelpers) ?? file.credsStore;
    const helped = helper ? await askHelper(`docker-credential-${helper}`, serveraddress, config.variables) : undefined;
    const entry = entryFor(registry, file.auths) ?? {};
    const [, username = entry.username, password = entry.password] =
      /^([^:]*):(.*)$/s.exec(Buffer.from(entry.auth ?? '', 'base64').toString()) ?? [];
    if (!helped?.auth && (password || entry.identitytoken)) {
      return { origin, auth: { username, password, identitytoken: entry.identitytoken, serveraddress } };
    }
    if (helped) return helped;
  }
  return { origin: 'none are set' };
}

/** For a build, which may pull from anywhere. The engine silently drops them unless they are in padded, URL-safe Base64. */
export async function encodeAllLogins(config: Config): Promise<string> {
  const logins = await Promise.all(knownRegistries(config).map((registry) => loginFor(registry, config)));
  const byServer = Object.fromEntries(logins.flatMap(({ auth }) => (auth ? [[auth.serveraddress, auth]] : [])));
  return Buffer.from(JSON.stringify(byServer)).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}

/** Every registry that there may be a login for. */
function knownRegistries(config: Config): string[] {
  const stored = dockerConfigs(config.variables).flatMap(([, file]) =>
    Object.keys({ ...file.auths, ...file.credHelpers }),
  );
  return [...new Set([...rules(config).map(({ registry }) => registry), ...stored.map(registryName)])];
}

function rules({ settings, variables }: Config): Rule[] {
  const written = Object.entries(settings.registries ?? {}).map(([name, rule]) => ({
    ...rule,
    registry: registryName(name),
    origin: '"registries" in the configuration',
  }));
  const aceptadora = Object.keys(variables)
    .flatMap((name) => /^(ACCEPTANCE_IMAGEPULLER_REPO_\d+_)DOMAIN$/.exec(name)?.[1] ?? [])
    .map(
      (prefix): Rule => ({
        registry: registryName(variables[`${prefix}DOMAIN`] ?? ''),
        origin: `${prefix}*`,
        username: variables[`${prefix}USERNAME`],
        password: variables[`${prefix}PASSWORD`],
        pull_policy: /^(1|t|true)$/i.test(variables[`${prefix}SKIPPULLING`] ?? '') ? 'never' : undefined,
      }),
    );
  return [...written, ...aceptadora];
}

function dockerConfigs(variables: Variables): [origin: string, file: DockerConfig][] {
  const stored: [string, DockerConfig] = ["Docker's config.json", readDockerConfig(variables)];
  const inline = variables.DOCKER_AUTH_CONFIG;
  return inline ? [['DOCKER_AUTH_CONFIG', parseSecretJson(inline, 'DOCKER_AUTH_CONFIG')], stored] : [stored];
}

function entryFor<T>(registry: string, entries: Record<string, T> = {}): T | undefined {
  return Object.entries(entries).find(([name]) => registryName(name) === registry)?.[1];
}

/** A helper that fails is no error yet: the image may be public. */
async function askHelper(program: string, serveraddress: string, env: Variables): Promise<Login> {
  const [error, answer] = await new Promise<[Error | null, string]>((resolve) => {
    const child = execFile(program, ['get'], { env, timeout: HELPER_DEADLINE }, (failure, stdout) =>
      resolve([failure, stdout]),
    );
    child.stdin?.on('error', () => {}).end(serveraddress);
  });
  if (error) return { origin: `${program} ${codeOf(error) === 'ENOENT' ? 'is not installed' : 'gave none'}` };
  const { Username, Secret } = parseSecretJson<{ Username?: string; Secret?: string }>(
    answer,
    `The answer of ${program}`,
  );
  const secret = Username === '<token>' ? { identitytoken: Secret } : { username: Username, password: Secret };
  return Secret ? { origin: program, auth: { ...secret, serveraddress } } : { origin: `${program} gave none` };
}
