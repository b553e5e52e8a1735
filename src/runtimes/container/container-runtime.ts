import { attemptTogether } from '../../errors/attempt-all.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Address, Reader } from '../../network/address.ts';
import { claimPort, type PortClaim } from '../../network/port-claim.ts';
import type { ContainerSpec } from '../container-host.ts';
import type { Output } from '../output.ts';
import type { Instance, Runtime } from '../runtime.ts';
import { type Berth, type ContainerSource, type PortBinding, reachedAt } from './berth.ts';
import { ContainerInstance } from './container-instance.ts';
import { engineReason } from './engine/engine.ts';
import { Succession } from './succession.ts';

const PORT_TAKEN = /port is already allocated|address already in use|ports are not available/i;

/** Runs a container on host ports that we choose, so that they stay the same from one container to the next. */
export class ContainerRuntime implements Runtime {
  readonly reader = 'container';
  readonly #spec: ContainerSpec;
  readonly #berth: Berth;
  readonly #source: ContainerSource;
  readonly #containers: Succession;
  #ports: PortBinding[] = [];
  #claims: PortClaim[] = [];
  #hasLostPort = false;

  constructor(spec: ContainerSpec, berth: Berth, source: ContainerSource) {
    this.#spec = spec;
    this.#berth = berth;
    this.#source = source;
    this.#containers = new Succession(berth.engine, source, spec.declaration.name);
  }

  async provision(): Promise<void> {
    // The image may be another one afterwards.
    this.#containers.retireSpare();
    await attemptTogether([() => this.#choosePorts(), () => this.#source.provision()]);
  }

  address(reader: Reader): Address {
    const isInside = reader === 'container';
    return {
      host: isInside ? this.#spec.declaration.name : reachedAt(this.#ports[0]?.hostAddress, this.#berth),
      ports: new Map(this.#ports.map(({ name, target, published }) => [name, isInside ? target : published])),
    };
  }

  async launch(output: Output, { fresh }: { readonly fresh: boolean }): Promise<Instance> {
    this.#hasLostPort = false;
    const launch = await this.#spec.launch((reader) => this.address(reader));
    try {
      const container = await this.#containers.next(launch, this.#ports, fresh);
      const life = { berth: this.#berth, container, launch, output, ports: this.#ports };
      const instance = await ContainerInstance.start(life, this.#source);
      this.#containers.beginChores();
      return instance;
    } catch (error) {
      throw this.#explain(engineReason(error));
    }
  }

  async moveFromLostPorts(): Promise<boolean> {
    if (!this.#hasLostPort) return false;
    await this.#choosePorts();
    return true;
  }

  async dispose(): Promise<void> {
    this.#releasePorts();
    await this.#containers.end();
  }

  #explain(reason: string): ColdframeError {
    const lost =
      PORT_TAKEN.test(reason) && this.#ports.find(({ published }) => new RegExp(`:${published}\\b`).test(reason));
    if (!lost) return new ColdframeError(reason);
    this.#hasLostPort = this.#claims.some(({ port }) => port === lost.published);
    return new ColdframeError(
      `port ${lost.published} is taken by another program or container. Stop that, or write only the container's port ("${lost.target}") to get a free one.`,
    );
  }

  async #choosePorts(): Promise<void> {
    this.#releasePorts();
    const ports: PortBinding[] = [];
    for (const { name, target, fixed, hostAddress, protocol = 'tcp' } of this.#spec.ports) {
      const claim = fixed === undefined ? await claimPort() : undefined;
      if (claim) this.#claims.push(claim);
      const published = claim?.port ?? fixed ?? 0;
      ports.push({
        name,
        protocol,
        published,
        target: target ?? published,
        hostAddress: hostAddress ?? this.#berth.access.publishOn,
      });
    }
    this.#ports = ports;
  }

  #releasePorts(): void {
    for (const claim of this.#claims.splice(0)) claim.release();
  }
}
