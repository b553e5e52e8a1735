import type { ImpliedServices } from '../../config/compose-keys.ts';
import type { Config, Declaration, Variables } from '../../config/config.ts';
import type { ContainerOptions, PullPolicy } from '../../config/container-keys.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { isLoopback } from '../../network/address.ts';
import { ComposeSource, composeImage } from '../compose/compose-source.ts';
import { impliedServices } from '../compose/implied-services.ts';
import { ComposeProject } from '../compose/project.ts';
import type { ContainerHost, ContainerSpec } from '../container-host.ts';
import type { Janitor } from '../janitor/janitor.ts';
import type { Runtime } from '../runtime.ts';
import { listBelongings, removeBelongings } from './belongings.ts';
import type { Access, Berth } from './berth.ts';
import { ContainerRuntime } from './container-runtime.ts';
import { type Engine, engineReason, findEngine } from './engine/engine.ts';
import { ImageSource } from './image-source.ts';
import { planBuild } from './images/build.ts';
import { isPresent, pullPolicyOf } from './images/fetch.ts';
import { laneLabels } from './labels.ts';
import { type EngineFacts, gatherEngineFacts } from './site-facts.ts';
import type { SweepOrder } from './sweep-lane.ts';
import { VolumeUsers } from './volume-users.ts';

export class DockerHost implements ContainerHost {
  readonly berth: Berth;
  readonly #janitor: Janitor;
  readonly #forget: () => void;
  readonly #volumeUsers = new VolumeUsers();
  #project: ComposeProject | undefined;

  /** Finds the engine and makes the lane's network, whose addresses `decide` needs. If it fails, sweep the janitor. */
  static async open<Decision extends { access: Access }>(
    variables: Variables,
    janitor: Janitor,
    decide: (facts: EngineFacts) => Decision,
  ): Promise<[DockerHost, Decision]> {
    const engine = await findEngine(variables);
    const { laneId } = janitor;
    const data: SweepOrder = { endpoint: engine.endpoint, laneId };
    const forget = janitor.watch({ kind: 'task', module: new URL('./sweep-lane.js', import.meta.url).href, data });
    const place = { engine, name: `coldframe-${laneId}`, labels: laneLabels(laneId) };
    try {
      await createNetwork(engine, place.name, place.labels);
      const decision = decide(await gatherEngineFacts(engine, place.name));
      return [new DockerHost({ ...place, access: decision.access }, janitor, forget), decision];
    } catch (error) {
      engine.close();
      throw error;
    }
  }

  private constructor(berth: Berth, janitor: Janitor, forget: () => void) {
    this.berth = berth;
    this.#janitor = janitor;
    this.#forget = forget;
  }

  async readCompose(config: Config): Promise<ImpliedServices | undefined> {
    if (config.settings.compose) {
      this.#project = await ComposeProject.read(config, this.berth, this.#janitor);
      const implied = impliedServices(this.#project.model, config.declarations);
      if (Object.keys(implied).length > 0 || config.declarations.some(({ raw }) => raw.compose)) return implied;
      throw new ColdframeError(
        `${displayPath(config.file)}: "compose" selects no service. Name some under its "services".`,
      );
    }
    const orphan = config.declarations.find(({ raw }) => raw.compose !== undefined);
    if (orphan) throw orphan.error(['compose'], 'needs a top-level "compose" that names the files');
    return undefined;
  }

  runtime(spec: ContainerSpec): Runtime {
    // A reference to a mock is refused then, but ${TESTER_ADDRESS} is plain text by now.
    const address = spec.lane.config.variables.TESTER_ADDRESS ?? '';
    if (isLoopback(address))
      spec.lane.notice(`TESTER_ADDRESS is set to ${address}, at which no container can reach a mock.`);
    const source =
      spec.options.compose && this.#project
        ? new ComposeSource(spec, this.berth, this.#project, this.#volumeUsers)
        : new ImageSource(spec, this.berth, this.#volumeUsers);
    return new ContainerRuntime(spec, this.berth, source);
  }

  /** The image that an entry would run, and how the engine would come by it. */
  imageOf(
    declaration: Declaration,
    options: ContainerOptions,
    config: Config,
  ): { image: string; origin: PullPolicy | 'build' } {
    if (options.build) return { image: planBuild(options.build, options, declaration, config).tag, origin: 'build' };
    const service = this.#project?.model.services[options.compose ?? ''];
    const image = service ? composeImage(options.compose ?? '', service) : (options.image ?? '');
    return { image, origin: service?.build ? 'build' : pullPolicyOf({ ...options, image }, config) };
  }

  hasImage(image: string): Promise<boolean> {
    return isPresent(this.berth.engine, { image });
  }

  async close(): Promise<void> {
    const { engine } = this.berth;
    try {
      await removeBelongings(engine, await listBelongings(engine, this.#janitor.laneId));
      this.#forget();
    } finally {
      engine.close();
    }
  }
}

async function createNetwork({ docker }: Engine, Name: string, Labels: Record<string, string>): Promise<void> {
  try {
    await docker.createNetwork({ Name, Labels, Driver: 'bridge' });
  } catch (error) {
    const reason = engineReason(error);
    const advice = /address pool/.test(reason)
      ? '\nRun "npx coldframe clean", or remove networks that you no longer use.'
      : '';
    throw new ColdframeError(`The engine could not make the lane's network: ${reason}${advice}`);
  }
}
