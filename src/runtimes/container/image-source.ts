import { existsSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Container, ImageInspectInfo } from 'dockerode';
import type { WrittenVolume } from '../../config/volume-keys.ts';
import { displayPath } from '../../files/display-path.ts';
import type { ContainerLaunch, ContainerSpec } from '../container-host.ts';
import { type Berth, type ContainerSource, type PortBinding, withHostAlias } from './berth.ts';
import { homeOf } from './engine/docker-config.ts';
import { engineReason, unlessStatus } from './engine/engine.ts';
import { healthConfig } from './health-config.ts';
import { buildImage } from './images/build.ts';
import { fetchImage } from './images/fetch.ts';
import { suitsInit } from './init.ts';
import type { VolumeUsers } from './volume-users.ts';

/** Makes containers from `image` or `build`. */
export class ImageSource implements ContainerSource {
  readonly #spec: ContainerSpec;
  readonly #berth: Berth;
  readonly #volumes: readonly WrittenVolume[];
  readonly #volumeUsers: VolumeUsers;
  #image!: ImageInspectInfo;
  #otherNetwork: string | undefined;
  #hasInit: boolean;
  #made = 0;

  constructor(spec: ContainerSpec, berth: Berth, volumeUsers: VolumeUsers) {
    this.#spec = spec;
    this.#berth = berth;
    this.#volumes = [...(spec.options.volumes ?? []), ...(spec.options.binds ?? [])];
    // Podman names no init program, and mostly has one.
    this.#hasInit = Boolean(berth.engine.info.InitBinary || berth.engine.info.BuildahVersion);
    this.#volumeUsers = volumeUsers;
    volumeUsers.set(spec.declaration.name, this.#namedVolumes);
  }

  /** The engine fills an empty volume from the image as it makes a container. */
  get canOverlap(): boolean {
    return this.#namedVolumes.length === 0;
  }

  privateVolumes(): string[] {
    return this.#volumeUsers.privateTo(this.#spec.declaration.name);
  }

  async provision(): Promise<void> {
    const { engine } = this.#berth;
    const { options } = this.#spec;
    let image = options.image ?? '';
    if (options.build) image = await buildImage(engine, options.build, this.#spec);
    else await fetchImage(engine, { ...options, image }, this.#spec);
    this.#image = await engine.docker.getImage(image).inspect();
    this.#makeMissingFolders();
    await this.#findOtherNetwork();
  }

  async create(launch: ContainerLaunch, ports: readonly PortBinding[]): Promise<Container> {
    try {
      return await this.#create(launch, ports);
    } catch (error) {
      if (!this.#hasInit || !/init binary/.test(engineReason(error))) throw error;
      this.#hasInit = false;
      return this.#create(launch, ports);
    }
  }

  async start(container: Container): Promise<void> {
    await container.start();
  }

  async #create(launch: ContainerLaunch, ports: readonly PortBinding[]): Promise<Container> {
    const { engine, name: network, labels } = this.#berth;
    const { options, declaration } = this.#spec;
    for (const Name of this.#namedVolumes) await engine.docker.createVolume({ Name, Labels: labels });
    const keyOf = ({ target, protocol }: PortBinding): string => `${target}/${protocol}`;
    const bindingsOf = (key: string): object[] =>
      ports
        .filter((port) => keyOf(port) === key)
        .map((port) => ({ HostIp: port.hostAddress, HostPort: `${port.published}` }));
    const endpoint = { Aliases: [declaration.name] };
    const body = {
      // By its id, since another run may move the tag.
      Image: this.#image.Id,
      Labels: labels,
      Cmd: launch.command,
      Entrypoint: launch.entrypoint,
      Env: Object.entries(launch.environment).map((entry) => entry.join('=')),
      WorkingDir: launch.workingDir,
      StopSignal: launch.stopSignal,
      // Docker's default. Podman's is to kill at once.
      StopTimeout: 10,
      User: options.user,
      Healthcheck: healthConfig(options),
      ExposedPorts: Object.fromEntries(ports.map((port) => [keyOf(port), {}])),
      Volumes: Object.fromEntries(this.#volumes.flatMap(({ source, target }) => (source ? [] : [[target, {}]]))),
      NetworkingConfig: { EndpointsConfig: { [network]: endpoint } },
      HostConfig: {
        NetworkMode: network,
        Init: options.init ?? (this.#hasInit && suitsInit(this.#image, launch)),
        PortBindings: Object.fromEntries(ports.map(keyOf).map((key) => [key, bindingsOf(key)])),
        Binds: this.#volumes.flatMap((volume) =>
          volume.source ? [this.#sourceOf(volume), volume.target, volume.mode ?? 'rw'].join(':') : [],
        ),
        Tmpfs: this.#tmpfs(launch),
        ExtraHosts: withHostAlias(options.extra_hosts ?? [], this.#berth),
      },
    };
    // Without this split, dockerode repeats the whole body, secrets included, in the URL.
    const query = {
      name: `${network}-${declaration.name}-${++this.#made}`,
      // In containerd's image store, the default of Docker 29, one id stands for all of an image's platforms.
      ...(options.platform && { platform: options.platform }),
    };
    const container = await engine.docker.createContainer({ _query: query, _body: body } as object);
    if (this.#otherNetwork) {
      await engine.docker.getNetwork(this.#otherNetwork).connect({ Container: container.id, EndpointConfig: endpoint });
    }
    return container;
  }

  get #namedVolumes(): string[] {
    const named = this.#volumes.filter(({ type, source }) => type === 'volume' && source);
    return [...new Set(named.map((volume) => this.#sourceOf(volume)))];
  }

  #sourceOf({ type, source = '' }: WrittenVolume): string {
    const { directory, variables } = this.#spec.lane.config;
    if (type === 'volume') return `${this.#berth.name}-${source}`;
    return resolve(
      directory,
      source.replace(/^~(?=$|[\\/])/, () => homeOf(variables)),
    );
  }

  /** What the user mounts at a path wins over what a database's recipe would. */
  #tmpfs(launch: ContainerLaunch): Record<string, string> {
    const split = (entry: string): [string, string] => [entry.replace(/:.*/, ''), entry.replace(/^[^:]*:?/, '')];
    const offered = (launch.tmpfs ?? [])
      .map(split)
      .filter(([path]) => !this.#volumes.some(({ target }) => target === path));
    return Object.fromEntries([...offered, ...(this.#spec.options.tmpfs ?? []).map(split)]);
  }

  /** The engine would make them too, but silently, and owned by root. */
  #makeMissingFolders(): void {
    const { lane, declaration } = this.#spec;
    if (!this.#berth.access.sharesFiles) return;
    for (const path of this.#volumes.filter(({ type }) => type === 'bind').map((volume) => this.#sourceOf(volume))) {
      if (existsSync(path)) continue;
      mkdirSync(path, { recursive: true });
      lane.notice(
        `${displayPath(path)} did not exist, so "${declaration.name}" (${declaration.place()}) gets a new, empty folder.`,
      );
    }
  }

  async #findOtherNetwork(): Promise<void> {
    const { options, lane, declaration } = this.#spec;
    if (!options.network) return;
    this.#otherNetwork = (
      await unlessStatus([404], this.#berth.engine.docker.getNetwork(options.network).inspect())
    )?.Id;
    if (!this.#otherNetwork)
      lane.notice(`There is no Docker network "${options.network}", so the lane's own stands in for it.`);
    else
      lane.refuseParallel('network', `every lane would be "${declaration.name}" on the network "${options.network}"`);
  }
}
