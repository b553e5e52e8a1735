import type { Container } from 'dockerode';
import type { ContainerLaunch } from '../container-host.ts';
import type { Engine } from './engine/engine.ts';

/** How the tester gets at containers. */
export interface Access {
  /** The address on the engine's machine that published ports bind to. Empty for all of them. */
  readonly publishOn: string;
  /** Where the tester reaches published ports. */
  readonly host: string;
  /** Whether the tester can also reach a container's own address. */
  readonly isDirect: boolean;
  /** Whether the engine sees the tester's files. */
  readonly sharesFiles: boolean;
  /** What host.docker.internal should mean, on an engine that does not provide the name. */
  readonly hostAlias?: string;
}

/** A lane's place on an engine. */
export interface Berth {
  readonly engine: Engine;
  /** The name of its network, and the start of every other name. */
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly access: Access;
}

export interface PortBinding {
  readonly name: string;
  readonly target: number;
  readonly published: number;
  readonly hostAddress: string;
  readonly protocol: 'tcp' | 'udp';
}

/** Where a runtime's containers come from: an image, or a Compose project. */
export interface ContainerSource {
  /** Pulls or builds the image. */
  provision(): Promise<void>;
  create(launch: ContainerLaunch, ports: readonly PortBinding[]): Promise<Container>;
  start(container: Container): Promise<void>;
  /** The named volumes that no other container of the lane mounts. */
  privateVolumes(): string[];
  /** Whether the next container can be made at any time, also while the last still runs. */
  readonly canOverlap: boolean;
}

/** Entries for /etc/hosts. Ours replaces the usual "host-gateway", which is a bridge that mocks do not listen on. */
export function withHostAlias(hosts: readonly string[], { access }: Berth): string[] {
  if (!access.hostAlias) return [...hosts];
  const others = hosts.filter((entry) => entry !== 'host.docker.internal:host-gateway');
  const isNamed = others.some((entry) => entry.startsWith('host.docker.internal:'));
  return isNamed ? others : [...others, `host.docker.internal:${access.hostAlias}`];
}

/** Where the tester reaches a port that is published on `hostAddress`. */
export function reachedAt(hostAddress: string | undefined, { access }: Berth): string {
  return !hostAddress || [access.publishOn, '0.0.0.0', '::'].includes(hostAddress) ? access.host : hostAddress;
}
