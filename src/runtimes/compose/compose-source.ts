import type { Container, ImageInspectInfo } from 'dockerode';
import { type ContainerOptions, containerKeys, pullPolicy } from '../../config/container-keys.ts';
import { hostAndPort } from '../../network/address.ts';
import type { Berth, ContainerSource, PortBinding } from '../container/berth.ts';
import { BUILD_DEADLINE, builtImageName } from '../container/images/build.ts';
import { fetchImage } from '../container/images/fetch.ts';
import { onceARun } from '../container/images/once-a-run.ts';
import { suitsInit } from '../container/init.ts';
import { CACHE_LABEL } from '../container/labels.ts';
import type { VolumeUsers } from '../container/volume-users.ts';
import type { ContainerLaunch, ContainerSpec } from '../container-host.ts';
import { WITHOUT_TIES } from './isolate.ts';
import { type ComposeService, namedVolumes, withTmpfs } from './model.ts';
import type { ComposeProject } from './project.ts';

const KEYS_BESIDE_COMPOSE = ['compose', 'healthcheck', 'pull_policy'];

/** Has Compose make and start the containers of one of its services. */
export class ComposeSource implements ContainerSource {
  readonly canOverlap = false;
  readonly #spec: ContainerSpec;
  readonly #berth: Berth;
  readonly #project: ComposeProject;
  readonly #name: string;
  readonly #service: ComposeService;
  readonly #volumeUsers: VolumeUsers;
  #image!: ImageInspectInfo;
  #changes: object = {};

  constructor(spec: ContainerSpec, berth: Berth, project: ComposeProject, volumeUsers: VolumeUsers) {
    const { declaration, options } = spec;
    const stray = Object.keys(containerKeys).find(
      (key) => key in declaration.raw && !KEYS_BESIDE_COMPOSE.includes(key),
    );
    if (stray) throw declaration.error([stray], 'has no effect on a Compose service. Put it in a Compose file');
    this.#spec = spec;
    this.#berth = berth;
    this.#project = project;
    this.#name = options.compose ?? '';
    this.#service = project.model.services[this.#name] ?? {};
    if (!this.#service.image && !this.#service.build) {
      throw declaration.error(
        [],
        'is a Compose service with neither "image" nor "build", so it has no container to run',
      );
    }
    this.#volumeUsers = volumeUsers;
    volumeUsers.set(
      declaration.name,
      namedVolumes(project.model, this.#name).map((name) => `${berth.name}_${name}`),
    );
  }

  async provision(): Promise<void> {
    const { engine } = this.#berth;
    const { lane, options } = this.#spec;
    const { build, platform } = this.#service;
    const image = composeImage(this.#name, this.#service);
    if (build) {
      const labelled = { ...build, labels: { ...build.labels, [CACHE_LABEL]: literal(lane.cacheDirectory) } };
      await onceARun(['compose build', engine.endpoint.url, image, build], lane, () => {
        lane.notice(`Building the image of "${this.#name}"`);
        return this.#project.run(this.#name, { image, build: labelled }, ['build'], BUILD_DEADLINE);
      });
    } else {
      const pull_policy = options.pull_policy ?? pullPolicy.safeParse(this.#service.pull_policy).data;
      await fetchImage(engine, { image, platform, pull_policy }, this.#spec);
    }
    this.#image = await engine.docker.getImage(image).inspect();
  }

  async create(launch: ContainerLaunch, ports: readonly PortBinding[]): Promise<Container> {
    const { engine, name: project } = this.#berth;
    const environment = Object.entries(launch.environment).map(([name, value]) => [name, literal(value)]);
    const { init, entrypoint, command } = this.#service;
    const words = { entrypoint: launch.entrypoint ?? entrypoint, command: launch.command ?? command };
    this.#changes = {
      image: composeImage(this.#name, this.#service),
      build: undefined,
      init: init ?? (Boolean(engine.info.InitBinary) && suitsInit(this.#image, words)),
      ...onlySet({
        command: launch.command?.map(literal),
        entrypoint: launch.entrypoint?.map(literal),
        working_dir: launch.workingDir,
        stop_signal: launch.stopSignal,
        healthcheck: this.#healthcheck(this.#spec.options),
      }),
      // The files may keep a database's data in a folder of the user's, which no lane may write to.
      ...(launch.tmpfs && withTmpfs(this.#service, launch.tmpfs)),
      environment: { ...this.#service.environment, ...Object.fromEntries(environment) },
      ports: ports.map(
        ({ hostAddress, published, target, protocol }) =>
          `${hostAddress ? hostAndPort(hostAddress, published) : published}:${target}/${protocol}`,
      ),
    };
    await this.#project.inTurn(() => this.#project.run(this.#name, this.#changes, ['up', '--no-start', '--no-deps']));
    const label = [`com.docker.compose.project=${project}`, `com.docker.compose.service=${this.#name}`];
    const [made] = await engine.docker.listContainers({ all: true, filters: { label } });
    if (!made) throw new Error('Compose made no container for it');
    return engine.docker.getContainer(made.Id);
  }

  start(): Promise<void> {
    // Compose 1 starts nothing else, and sets the aliases of `links` only now.
    const changes = this.#project.isVersion1 ? this.#changes : { ...this.#changes, ...WITHOUT_TIES };
    return this.#project.run(this.#name, changes, ['start']);
  }

  privateVolumes(): string[] {
    return this.#volumeUsers.privateTo(this.#spec.declaration.name);
  }

  /** Only the test matters, since the lane runs it at its own pace. */
  #healthcheck({ healthcheck }: ContainerOptions): object | undefined {
    return (
      healthcheck?.test && { ...this.#service.healthcheck, disable: undefined, test: healthcheck.test.map(literal) }
    );
  }
}

export function composeImage(name: string, { image, build }: ComposeService): string {
  return image ?? builtImageName(name, build);
}

/** Compose would expand variables in it a second time. */
function literal(text: string): string {
  return text.replaceAll('$', () => '$$');
}

function onlySet(keys: object): object {
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}
