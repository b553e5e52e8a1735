import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Variables } from '../../../config/config.ts';
import { ColdframeError } from '../../../errors/coldframe-error.ts';
import { readText } from '../../../files/read-text.ts';
import { dockerFolder, homeOf, parseSecretJson, readDockerConfig } from './docker-config.ts';

/** Where an engine may be. Plain data, since the janitor is sent a copy. */
export interface EngineEndpoint {
  /** In the form of DOCKER_HOST. */
  readonly url: string;
  /** Why it is tried. */
  readonly origin: string;
  /** `folder` holds ca.pem, cert.pem and key.pem, or some of them. */
  readonly tls?: { readonly folder: string; readonly verify: boolean };
}

interface ContextFile {
  readonly Endpoints?: { readonly docker?: { readonly Host?: string; readonly SkipTLSVerify?: boolean } };
}

/** In the order to try. An engine that the user chose is the only one: containers must not land on another. */
export function engineCandidates(variables: Variables, platform = process.platform): EngineEndpoint[] {
  if (variables.DOCKER_HOST) return [fromVariables(variables.DOCKER_HOST, variables)];
  const context = variables.DOCKER_CONTEXT || readDockerConfig(variables).currentContext;
  if (context && context !== 'default') return [fromContext(context, variables)];
  if (platform === 'win32') {
    return [
      { url: 'npipe:////./pipe/docker_engine', origin: 'Docker Desktop' },
      { url: 'npipe:////./pipe/podman-machine-default', origin: 'Podman machine' },
    ];
  }
  return usualSockets(variables).map(([origin, path]) => ({ origin, url: `unix://${path}` }));
}

function fromVariables(host: string, variables: Variables): EngineEndpoint {
  const url = host.includes('://') ? host : `tcp://${host}`;
  const verify = Boolean(variables.DOCKER_TLS_VERIFY);
  const isSecure = /^https:/.test(url) || (/^tcp:/.test(url) && (verify || Boolean(variables.DOCKER_TLS)));
  const folder = variables.DOCKER_CERT_PATH || dockerFolder(variables);
  return {
    url,
    origin: 'DOCKER_HOST',
    tls: isSecure ? { folder, verify: verify || !variables.DOCKER_TLS } : undefined,
  };
}

function fromContext(name: string, variables: Variables): EngineEndpoint {
  const store = join(dockerFolder(variables), 'contexts');
  const id = createHash('sha256').update(name).digest('hex');
  const file = join(store, 'meta', id, 'meta.json');
  const endpoint = existsSync(file) ? parseSecretJson<ContextFile>(readText(file), file).Endpoints?.docker : undefined;
  if (!endpoint?.Host) {
    throw new ColdframeError(`The Docker context "${name}" is not in ${store}. Choose one from "docker context ls".`);
  }
  const folder = join(store, 'tls', id, 'docker');
  const tls = existsSync(folder) || endpoint.SkipTLSVerify ? { folder, verify: !endpoint.SkipTLSVerify } : undefined;
  return { url: endpoint.Host, origin: `the Docker context "${name}"`, tls };
}

function usualSockets(variables: Variables): [origin: string, path: string][] {
  const home = homeOf(variables);
  const runtime = variables.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.()}`;
  return [
    ['Docker', '/var/run/docker.sock'],
    ['rootless Docker', join(runtime, 'docker.sock')],
    ['Docker Desktop', join(home, '.docker/run/docker.sock')],
    ['Docker Desktop', join(home, '.docker/desktop/docker.sock')],
    ['Colima', join(home, '.colima/default/docker.sock')],
    ['Colima', join(home, '.config/colima/default/docker.sock')],
    ['OrbStack', join(home, '.orbstack/run/docker.sock')],
    ['Rancher Desktop', join(home, '.rd/docker.sock')],
    ['rootless Podman', join(runtime, 'podman/podman.sock')],
    ['Podman', '/run/podman/podman.sock'],
    ['Podman machine', join(home, '.local/share/containers/podman/machine/podman.sock')],
    ['Podman machine', join(variables.TMPDIR || '/tmp', 'podman/podman-machine-default-api.sock')],
  ];
}
