import type { ImpliedServices } from '../config/compose-keys.ts';
import type { Config, Declaration } from '../config/config.ts';
import type { ContainerOptions } from '../config/container-keys.ts';
import type { Address, Reader } from '../network/address.ts';
import type { Janitor } from './janitor/janitor.ts';
import type { PortSpec, Runtime } from './runtime.ts';

export interface ContainerLaunch {
  readonly command?: readonly string[];
  readonly entrypoint?: readonly string[];
  /** Only these: a container inherits nothing from the tester. */
  readonly environment: Readonly<Record<string, string>>;
  readonly workingDir?: string;
  /** Mounted in memory, beside any that the user asked for. */
  readonly tmpfs?: readonly string[];
  readonly stopSignal?: NodeJS.Signals;
  readonly gracePeriod?: number;
}

/** What a container needs of its lane. A resource's context has all of it. */
export interface LaneAccess {
  readonly config: Config;
  readonly janitor: Janitor;
  readonly runId: string;
  readonly cacheDirectory: string;
  notice(text: string): void;
  refuseParallel(key: string, reason: string): void;
}

export interface ContainerSpec {
  readonly lane: LaneAccess;
  /** Its name is the container's DNS alias. */
  readonly declaration: Declaration;
  readonly options: ContainerOptions;
  readonly ports: readonly PortSpec[];
  /** Asked at every launch. Host ports are known by then, for a server that has to advertise them. */
  launch(address: (reader: Reader) => Address): ContainerLaunch | Promise<ContainerLaunch>;
}

/** A lane's share of a Docker engine: its network, and the containers on it. */
export interface ContainerHost {
  /** Comes before `runtime`. Undefined when the configuration has no Compose project. */
  readCompose(config: Config): Promise<ImpliedServices | undefined>;
  runtime(spec: ContainerSpec): Runtime;
  close(): Promise<void>;
}
