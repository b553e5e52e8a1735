import type { Variables } from '../../config/config.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { ContainerHost, ContainerSpec } from '../container-host.ts';
import type { Janitor } from '../janitor/janitor.ts';
import type { Runtime } from '../runtime.ts';
import { listBelongings, removeBelongings } from './belongings.ts';
import type { Access, Berth } from './berth.ts';
import { ContainerRuntime } from './container-runtime.ts';
import { type Engine, engineReason, findEngine } from './engine/engine.ts';
import { ImageSource } from './image-source.ts';
import { laneLabels } from './labels.ts';
import { type EngineFacts, gatherEngineFacts } from './site-facts.ts';
import type { SweepOrder } from './sweep-lane.ts';

export class DockerHost implements ContainerHost {
  readonly berth: Berth;
  readonly #janitor: Janitor;
  readonly #forget: () => void;
  readonly #volumeUsers = new Map<string, number>();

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

  runtime(spec: ContainerSpec): Runtime {
    return new ContainerRuntime(spec, this.berth, new ImageSource(spec, this.berth, this.#volumeUsers));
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
