import type { Readable } from 'node:stream';
import type { Container, ContainerInspectInfo } from 'dockerode';
import { knock, networkReason } from '../../network/listen.ts';
import { endsWithin, withDeadline } from '../../time/deadline.ts';
import type { ContainerLaunch } from '../container-host.ts';
import type { Output } from '../output.ts';
import { type CommandResult, describeExit, type Exit, type Instance } from '../runtime.ts';
import { type Berth, type ContainerSource, type PortBinding, reachedAt } from './berth.ts';
import { engineReason, unlessStatus } from './engine/engine.ts';
import { knockAndHold, socketTable, whyClosed } from './knock.ts';
import { copyOutput, execute, waitForExitCode } from './streams.ts';

const TIME_TO_READ_THE_REST = 2000;
const TIME_TO_LOOK_INSIDE = 5000;
const KILL_DEADLINE = 60_000;
/** The engine's answers about a container that has ended already. */
const HAS_ENDED = [404, 409];

interface Life {
  readonly berth: Berth;
  readonly container: Container;
  readonly launch: ContainerLaunch;
  readonly ports: readonly PortBinding[];
  readonly output: Output;
}

/** The part of a container's configuration that is read here. dockerode's types lack most of it. */
interface RunConfig {
  readonly StopSignal?: string;
  readonly StopTimeout?: number;
  readonly Healthcheck?: { readonly Test?: string[] };
  readonly Shell?: string[];
}

/** One life of a container, from start to exit. */
export class ContainerInstance implements Instance {
  readonly exited: Promise<Exit>;
  readonly #life: Life;
  #details: Promise<ContainerInspectInfo> | undefined;
  #hasSocketTable = true;

  /** Attaches before the start, so that it reads every line of this life and none of an earlier one. */
  static async start(life: Life, source: ContainerSource): Promise<ContainerInstance> {
    const { berth, container, output } = life;
    const attachment = { stream: true, stdout: true, stderr: true };
    const stream = (await berth.engine.patient.getContainer(container.id).attach(attachment)) as unknown as Readable;
    const copied = copyOutput(berth.engine, stream, output);
    try {
      await source.start(container);
    } catch (error) {
      stream.destroy();
      throw error;
    }
    return new ContainerInstance(life, async () => {
      await endsWithin(TIME_TO_READ_THE_REST, copied);
      stream.destroy();
      output.end();
    });
  }

  private constructor(life: Life, finishReading: () => Promise<void>) {
    this.#life = life;
    this.exited = this.#waitForExit().finally(finishReading);
    // Asked now, so that the stop need not wait for it.
    this.#inspect().catch(() => {});
  }

  async stop(): Promise<Exit> {
    const { stopSignal, gracePeriod } = this.#life.launch;
    const config: RunConfig = (await unlessStatus([404], this.#inspect()))?.Config ?? {};
    await this.#signal(stopSignal ?? (config.StopSignal || 'SIGTERM'));
    const hasEnded = await endsWithin(gracePeriod ?? (config.StopTimeout ?? 10) * 1000, this.exited);
    return hasEnded ? this.exited : this.kill();
  }

  async kill(): Promise<Exit> {
    await this.#signal('SIGKILL');
    return withDeadline(KILL_DEADLINE, 'Killing the container', this.exited);
  }

  run(command: readonly string[], signal: AbortSignal): Promise<CommandResult> {
    return execute(this.#life.berth.engine, this.#life.container.id, command, signal).catch((error) => {
      throw signal.aborted ? error : new Error(engineReason(error));
    });
  }

  async knock(name: string, signal: AbortSignal): Promise<void> {
    const { berth, ports } = this.#life;
    const { target, published, hostAddress } = ports.find((port) => port.name === name) as PortBinding;
    const own = berth.access.isDirect && (await this.#inspect()).NetworkSettings.Networks[berth.name]?.IPAddress;
    if (own) {
      return knock(own, target, signal).catch((error: unknown) => {
        throw new Error(`${networkReason(error)} on the container's port ${target}, where it must listen on 0.0.0.0`);
      });
    }
    const host = reachedAt(hostAddress, berth);
    const table = await this.#socketTable(signal);
    if (!table) return knockAndHold(host, published, signal);
    const problem = whyClosed(table, target);
    if (problem) throw new Error(problem);
    await knock(host, published, signal);
  }

  async closedPorts(): Promise<string[]> {
    const table = await this.#socketTable(AbortSignal.timeout(TIME_TO_LOOK_INSIDE)).catch(() => undefined);
    const ports = this.#life.ports.filter(({ protocol }) => protocol === 'tcp');
    return table ? ports.flatMap(({ target }) => whyClosed(table, target) ?? []) : [];
  }

  /** Runs the test itself, as the engine would, since the engine first lets a whole interval pass. */
  async checkHealth(signal: AbortSignal): Promise<void> {
    const { Healthcheck, Shell }: RunConfig = (await this.#inspect()).Config;
    const [form, ...words] = Healthcheck?.Test ?? [];
    if (!form || form === 'NONE') throw new Error('it has none; add "healthcheck", or a HEALTHCHECK to the image');
    const result = await this.run(form === 'CMD' ? words : [...(Shell ?? ['/bin/sh', '-c']), ...words], signal);
    if (result.code !== 0) throw new Error(`it ${describeExit(result)}${result.output ? `: ${result.output}` : ''}`);
  }

  async #socketTable(signal: AbortSignal): Promise<string[] | undefined> {
    const { berth, container } = this.#life;
    const table = this.#hasSocketTable ? await socketTable(berth.engine, container.id, signal) : undefined;
    this.#hasSocketTable = table !== undefined;
    return table;
  }

  async #waitForExit(): Promise<Exit> {
    const { berth, container } = this.#life;
    try {
      return { code: await waitForExitCode(berth.engine, container.id), signal: null };
    } catch (error) {
      // If only the connection broke, it would run on unwatched.
      await endsWithin(TIME_TO_READ_THE_REST, container.kill()).catch(() => {});
      return { code: null, signal: `the loss of the engine (${engineReason(error)})` };
    }
  }

  #inspect(): Promise<ContainerInspectInfo> {
    this.#details ??= this.#life.container.inspect().catch((error: unknown) => {
      this.#details = undefined;
      throw error;
    });
    return this.#details;
  }

  async #signal(signal: string): Promise<void> {
    try {
      await unlessStatus(HAS_ENDED, this.#life.container.kill({ signal }));
    } catch (error) {
      // Some engines answer 500 when it ends at that very moment.
      if (!(await endsWithin(TIME_TO_READ_THE_REST, this.exited))) throw error;
    }
  }
}
