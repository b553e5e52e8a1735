import Docker from 'dockerode';
import type { Variables } from '../../../config/config.ts';
import { ColdframeError, codeOf, indent, messageOf } from '../../../errors/coldframe-error.ts';
import { networkReason } from '../../../network/listen.ts';
import { withDeadline } from '../../../time/deadline.ts';
import { type EngineEndpoint, engineCandidates } from './discovery.ts';
import { transportTo } from './transport.ts';

/** The API that this code is written for. */
const PREFERRED_API = '1.44';
const GREETING_DEADLINE = 30_000;
const CALL_DEADLINE = 120_000;

export interface EngineInfo {
  readonly Name: string;
  readonly ServerVersion: string;
  readonly OperatingSystem: string;
  readonly InitBinary?: string;
  /** Only Podman has it. */
  readonly BuildahVersion?: string;
  readonly SecurityOptions?: readonly string[] | null;
}

export interface Engine {
  readonly endpoint: EngineEndpoint;
  /** Its machine. Undefined for a socket on this one. */
  readonly host: string | undefined;
  readonly apiVersion: string;
  readonly info: EngineInfo;
  /** For calls that answer promptly. They fail when the engine stays silent. */
  readonly docker: Docker;
  /** For logs, waits, pulls and builds, whose callers set the deadline. */
  readonly patient: Docker;
  close(): void;
}

export async function findEngine(variables: Variables, candidates = engineCandidates(variables)): Promise<Engine> {
  const tried: string[] = [];
  for (const endpoint of candidates) {
    try {
      return await connectEngine(endpoint, variables);
    } catch (error) {
      const reasons: Record<string, string> = {
        ENOENT: 'no such socket',
        EACCES: 'permission denied (is your user in the "docker" group?)',
      };
      const url = endpoint.url.replace(/(\/\/[^:/@]*):[^@]*@/, '$1@');
      tried.push(`${url} (${endpoint.origin}): ${reasons[codeOf(error) ?? ''] ?? networkReason(error)}`);
    }
  }
  throw new ColdframeError(
    `No Docker engine answered. Tried:\n${indent(tried.join('\n'))}\nStart one, or set DOCKER_HOST to where it listens.`,
  );
}

export async function connectEngine(endpoint: EngineEndpoint, variables: Variables): Promise<Engine> {
  const { options, agent, host } = await transportTo(endpoint, variables);
  const client = (more: Docker.DockerOptions): Docker => new Docker({ ...options, ...more, ...{ agent } });
  try {
    const offer = await withDeadline(GREETING_DEADLINE, 'Asking for its version', client({}).version());
    if (!offer.ApiVersion) throw new Error('what answered is no Docker engine');
    const apiVersion = negotiate(offer, variables.DOCKER_API_VERSION);
    const docker = client({ version: `v${apiVersion}`, timeout: CALL_DEADLINE });
    const patient = client({ version: `v${apiVersion}`, timeout: undefined });
    return { endpoint, host, apiVersion, docker, patient, info: await docker.info(), close: () => agent.destroy() };
  } catch (error) {
    agent.destroy();
    throw error;
  }
}

/** The wanted version, or the nearest that the engine speaks. */
export function negotiate(offer: { ApiVersion: string; MinAPIVersion?: string }, pinned: string | undefined): string {
  const wanted = /^v?(\d+\.\d+)$/.exec(pinned ?? '')?.[1] ?? PREFERRED_API;
  const compare = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });
  if (compare(wanted, offer.ApiVersion) > 0) return offer.ApiVersion;
  return offer.MinAPIVersion && compare(wanted, offer.MinAPIVersion) < 0 ? offer.MinAPIVersion : wanted;
}

/** The engine's own words, without dockerode's guess at what the status code means. */
export function engineReason(error: unknown): string {
  return messageOf(error)
    .replace(/^\(HTTP code \d+\) .*? - /, '')
    .trim();
}

/** The result of a call, or undefined when the engine answers with one of these status codes. */
export async function unlessStatus<T>(codes: readonly number[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (codes.includes((error as { statusCode?: number }).statusCode ?? 0)) return undefined;
    throw error;
  }
}

/** The environment in which the docker and Compose commands talk to this very engine. */
export function commandEnvironment({ endpoint }: Engine, variables: Variables): Record<string, string | undefined> {
  const { url, tls } = endpoint;
  return {
    ...variables,
    DOCKER_HOST: url,
    DOCKER_CONTEXT: undefined,
    DOCKER_API_VERSION: undefined,
    DOCKER_CERT_PATH: tls?.folder,
    DOCKER_TLS: tls && '1',
    DOCKER_TLS_VERIFY: tls?.verify ? '1' : undefined,
  };
}
