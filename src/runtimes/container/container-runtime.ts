import type { Container } from 'dockerode';
import { attemptTogether } from '../../errors/attempt-all.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Address, Reader } from '../../network/address.ts';
import { claimPort, type PortClaim } from '../../network/port-claim.ts';
import type { ContainerLaunch, ContainerSpec } from '../container-host.ts';
import type { Output } from '../output.ts';
import type { Instance, Runtime } from '../runtime.ts';
import { removeBelonging } from './belongings.ts';
import type { Berth, ContainerSource, PortBinding } from './berth.ts';
import { ContainerInstance, reachedAt } from './container-instance.ts';
import { engineReason } from './engine/engine.ts';

const PORT_TAKEN = /port is already allocated|address already in use|ports are not available/i;

/** Runs a container on host ports that we choose, so that they stay the same from one container to the next. */
export class ContainerRuntime implements Runtime {
  readonly reader = 'container';
  readonly #spec: ContainerSpec;
  readonly #berth: Berth;
  readonly #source: ContainerSource;
  #ports: PortBinding[] = [];
  #claims: PortClaim[] = [];
  #current: { container: Container; madeFrom: string } | undefined;
  #hasLostPort = false;

  constructor(spec: ContainerSpec, berth: Berth, source: ContainerSource) {
    this.#spec = spec;
    this.#berth = berth;
    this.#source = source;
  }

  async provision(): Promise<void> {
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
      const container = await this.#containerFor(launch, fresh);
      return await ContainerInstance.start(
        { berth: this.#berth, container, launch, output, ports: this.#ports },
        this.#source,
      );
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
    await this.#remove(this.#current?.container);
    this.#current = undefined;
  }

  async #containerFor(launch: ContainerLaunch, fresh: boolean): Promise<Container> {
    const madeFrom = JSON.stringify([launch, this.#ports]);
    if (!fresh && this.#current?.madeFrom === madeFrom) return this.#current.container;
    const last = this.#current?.container;
    this.#current = undefined;
    const clear = async (): Promise<void> => {
      await this.#remove(last);
      for (const name of last && fresh ? this.#source.privateVolumes() : []) {
        await removeBelonging(this.#berth.engine, { kind: 'volume', id: name, name });
      }
    };
    const cleared = clear();
    if (!this.#source.canOverlap) await cleared;
    const [container] = await Promise.all([this.#source.create(launch, this.#ports), cleared]);
    this.#current = { container, madeFrom };
    return container;
  }

  async #remove(container: Container | undefined): Promise<void> {
    const name = `of "${this.#spec.declaration.name}"`;
    if (container) await removeBelonging(this.#berth.engine, { kind: 'container', id: container.id, name });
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
