import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Address, Reader } from '../../network/address.ts';
import { knock } from '../../network/listen.ts';
import { claimPort, isPortTaken, type PortClaim } from '../../network/port-claim.ts';
import type { Janitor } from '../janitor/janitor.ts';
import type { Output } from '../output.ts';
import type { Instance, PortSpec, Runtime } from '../runtime.ts';
import { hasProcessTable, strangerListensOn } from './process-table.ts';
import { runCommand } from './run-command.ts';
import { type ProcessLaunch, spawnGroup } from './spawn-group.ts';

const BIND_FAILURE = /EADDRINUSE|address (already )?in use/i;

export interface ProcessSpec {
  readonly ports: readonly PortSpec[];
  hostFor(reader: Reader): string;
  /** Asked at every launch, since ports and references may have moved. */
  launch(ports: ReadonlyMap<string, number>): ProcessLaunch | Promise<ProcessLaunch>;
}

/** Runs a program on this machine, on ports that stay the same from one launch to the next. */
export class ProcessRuntime implements Runtime {
  readonly reader = 'process';
  readonly #spec: ProcessSpec;
  readonly #janitor: Janitor;
  readonly #ports = new Map<string, number>();
  #claims: PortClaim[] = [];
  #mustConfirmPorts = hasProcessTable;

  constructor(spec: ProcessSpec, janitor: Janitor) {
    this.#spec = spec;
    this.#janitor = janitor;
  }

  async provision(): Promise<void> {
    for (const { name, fixed } of this.#spec.ports) {
      const claim = fixed === undefined ? await claimPort() : undefined;
      if (claim) this.#claims.push(claim);
      this.#ports.set(name, claim?.port ?? fixed ?? 0);
    }
  }

  address(reader: Reader): Address {
    return { host: this.#spec.hostFor(reader), ports: new Map(this.#ports) };
  }

  async launch(output: Output): Promise<Instance> {
    for (const port of this.#ports.values()) {
      // Whatever holds it would answer the readiness checks, and then the scenarios, in the service's place.
      if (await isPortTaken(port)) {
        throw new ColdframeError(
          `port ${port} is taken by another program. Stop that program, or make the port "auto".`,
        );
      }
    }
    const launch = await this.#spec.launch(this.#ports);
    const group = await spawnGroup(launch, output, this.#janitor);
    return {
      ...group,
      run: (command, signal) => runCommand({ ...launch, command }, this.#janitor, signal),
      knock: (name, signal) => knock(this.#spec.hostFor('tester'), this.#ports.get(name) ?? 0, signal),
      confirmOwnPorts: () => this.#confirmOwnPorts(group.pid),
    };
  }

  async moveFromLostPorts(output: Output): Promise<boolean> {
    if (this.#claims.length === 0) return false;
    const taken = await Promise.all(this.#claims.map(({ port }) => isPortTaken(port)));
    if (!taken.includes(true) && !output.lastLines.some((line) => BIND_FAILURE.test(line))) return false;
    await this.dispose();
    await this.provision();
    return true;
  }

  async dispose(): Promise<void> {
    for (const claim of this.#claims) claim.release();
    this.#claims = [];
  }

  /** Asked once only: a program such as `docker run -p` rightly has its ports held by a process outside its group. */
  #confirmOwnPorts(group: number): void {
    if (!this.#mustConfirmPorts) return;
    this.#mustConfirmPorts = false;
    const lost = this.#claims.find(({ port }) => strangerListensOn(port, group));
    if (lost) throw new ColdframeError(`another program answered on its port ${lost.port}.`);
  }
}
