import { existsSync } from 'node:fs';
import { Agent } from 'node:http';
import { Agent as SecureAgent } from 'node:https';
import { join } from 'node:path';
import type { DockerOptions } from 'dockerode';
import type { Variables } from '../../../config/config.ts';
import { readBytes } from '../../../files/read-text.ts';
import type { EngineEndpoint } from './discovery.ts';
import { sshAgent, sshHostName } from './ssh.ts';

export interface Transport {
  readonly options: DockerOptions;
  readonly agent: Agent;
  /** The engine's machine. Undefined for a socket on this one. */
  readonly host?: string;
}

/** dockerode fills whatever is left out from process.env, which may describe another engine. */
const NOTHING_INHERITED = { host: undefined, socketPath: undefined, ca: undefined, cert: undefined, key: undefined };

export async function transportTo({ url, tls }: EngineEndpoint, variables: Variables): Promise<Transport> {
  const socketPath = /^(?:unix|npipe):\/\/(.+)$/.exec(url)?.[1];
  if (socketPath) {
    return { agent: new Agent({ keepAlive: true }), options: { ...NOTHING_INHERITED, protocol: 'http', socketPath } };
  }
  if (!/^(tcp|https?|ssh):\/\/./.test(url) || !URL.canParse(url)) {
    throw new Error('it must start with unix://, npipe://, tcp:// or ssh://');
  }
  const parsed = new URL(url);
  if (parsed.protocol === 'ssh:') {
    const options = { ...NOTHING_INHERITED, protocol: 'http', host: 'docker', port: 80 } as const;
    return { options, agent: sshAgent(parsed, variables), host: await sshHostName(parsed, variables) };
  }
  const host = parsed.hostname.replace(/^\[|\]$/g, '');
  const port = parsed.port || (tls ? 2376 : 2375);
  const protocol = tls ? 'https' : 'http';
  // dockerode reads `host` as a URL, and would take the first group of a bare IPv6 address for its scheme.
  const options = { ...NOTHING_INHERITED, protocol, host: `${protocol}://${parsed.hostname}`, port } as const;
  if (!tls) return { host, options, agent: new Agent({ keepAlive: true }) };
  const [ca, cert, key] = ['ca.pem', 'cert.pem', 'key.pem']
    .map((name) => join(tls.folder, name))
    .map((file) => (existsSync(file) ? readBytes(file) : undefined));
  const agent = new SecureAgent({ keepAlive: true, ca, cert, key, rejectUnauthorized: tls.verify });
  return { host, options, agent };
}
