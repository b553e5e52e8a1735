import { referencesIn } from '../config/references.ts';
import { remoteTitle } from '../config/remote.ts';
import { type ServiceOptions, serviceKeys } from '../config/service-keys.ts';
import type { Contract } from '../contracts/contract.ts';
import { loadContract } from '../contracts/load.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import type { Address, Reader } from '../network/address.ts';
import type { ProtoSchema } from '../proto/index.ts';
import { defineResource, type Endpoint, type Resource, type ResourceContext } from '../resource/resource.ts';
import { reachServer } from '../resource/server.ts';
import { notRunnable, UnavailableError } from '../resource/unavailable.ts';
import type { ReadyCheck } from '../runtimes/readiness/check.ts';
import type { Supervisor } from '../runtimes/supervisor.ts';
import { apiFilesDiagnosis, loadSchema } from './api-files.ts';
import { type Connection, Connections } from './connections.ts';
import { LaunchPlan } from './launch.ts';
import { type GrpcTarget, Location } from './location.ts';
import { placementOf, portSpecs } from './placement.ts';
import { prepareOnce } from './prepare.ts';
import { type CheckedService, readyChecks } from './ready-checks.ts';
import { readyTimeoutOf, superviseService } from './supervise-service.ts';
import { readTls, type TlsMaterial } from './tls.ts';

const NOWHERE: Address = { host: '', ports: new Map() };

/** A service under test, or any other program of the system: a process, a container, or something at a URL. */
export class Service implements Resource {
  readonly name: string;
  readonly options: ServiceOptions;
  readonly context: ResourceContext;
  readonly plan: LaunchPlan;
  /** Undefined for a service that has a `url`. */
  readonly supervisor: Supervisor | undefined;
  readonly portNames: readonly string[];
  /** Set when it needs an optional resource that is not there, or a remote environment lacks it. It is then never started. */
  unavailable: string | undefined;
  contract: Contract | undefined;
  /** Of its `proto` key. */
  schema: ProtoSchema | undefined;
  readonly diagnose: Resource['diagnose'];
  readonly #checked: CheckedService;
  readonly #remoteChecks: readonly ReadyCheck[] = [];
  readonly #connections = new Connections();
  #lastStart: Promise<void> | undefined;
  #isPrepared = false;
  #launchedWith: string | undefined;

  constructor(options: ServiceOptions, context: ResourceContext) {
    const { declaration } = context;
    this.name = context.name;
    this.options = options;
    this.context = context;
    this.diagnose = apiFilesDiagnosis(options, context);
    const remote = remoteTitle(context.config);
    if (remote && options.url === undefined) {
      this.unavailable = notRunnable(remote, `the service "${this.name}", which has no "url" there`);
    }
    const placement = this.unavailable ? 'url' : placementOf(options, declaration);
    const location = new Location(options, declaration);
    const ports = portSpecs(options, placement, this.unavailable ? { ...context, refuseParallel() {} } : context);
    this.plan = new LaunchPlan(options, context);
    this.portNames = [...(location.fixedAddress?.ports.keys() ?? ports.map(({ name }) => name))];
    this.#checked = {
      options,
      declaration,
      placement,
      location,
      portNames: this.portNames.filter((name) => !ports.some((port) => port.name === name && port.protocol === 'udp')),
      tls: () => this.tls(),
      words: (command) => this.plan.words(command, this.#reader),
    };
    if (placement !== 'url') this.supervisor = superviseService(this.#checked, ports, this.plan, context);
    else if (!this.unavailable) this.#remoteChecks = readyChecks(this.#checked) as ReadyCheck[];
    if (placement === 'url' && options.reset)
      context.refuseParallel('reset', 'every lane would reset the same service');
  }

  /** A one-off job, which is done when it has exited. */
  get isJob(): boolean {
    return this.options.ready?.some(({ exit }) => exit) ?? false;
  }

  /** Whether it runs with addresses or variables other than those it would be given now. */
  get isOutdated(): boolean {
    return this.supervisor?.instance !== undefined && this.#launchedWith !== this.plan.signature(this.#reader);
  }

  /** Has it restarted before the next scenario. */
  markOutdated(): void {
    this.#launchedWith = undefined;
  }

  /** Everything that need not wait for other resources. After it, the service has an address. */
  async provision(): Promise<void> {
    this.contract ??= await loadContract(this.options.openapi, this.context);
    if (referencesIn(this.options.prepare).length === 0) {
      await this.#prepare();
      // After `prepare`, which may be what fetches the files.
      this.schema ??= await loadSchema(this.options, this.context);
    }
    await this.supervisor?.runtime.provision();
  }

  async start(options = { fresh: true }): Promise<void> {
    if (!this.supervisor) {
      const probes = this.#remoteChecks.map((check) => check({ address: this.address('tester') }));
      return reachServer(probes, this.context, readyTimeoutOf(this.#checked));
    }
    await this.#prepare();
    await this.#connections.closeAll();
    this.#launchedWith = undefined;
    const starting = this.supervisor.start(options);
    this.#lastStart = starting.catch(() => {});
    await starting;
    this.#launchedWith = this.plan.signature(this.#reader);
  }

  /** Stops it in such a way that it can be started again. */
  async halt(how: 'stop' | 'kill' = 'stop'): Promise<void> {
    // A step that was cut short by another service's crash may have left a start under way.
    await this.#lastStart;
    // An idle connection of ours would hold up a graceful shutdown.
    await attemptInTurn([() => this.#connections.closeAll(), () => this.supervisor?.[how]()]);
  }

  async stop(): Promise<void> {
    await attemptInTurn([() => this.#connections.closeAll(), () => this.supervisor?.dispose()]);
  }

  address(reader: Reader): Address {
    return this.supervisor?.runtime.address(reader) ?? this.#checked.location.fixedAddress ?? NOWHERE;
  }

  endpoint(reader: Reader): Endpoint {
    const address = this.address(reader);
    return { ...address, url: this.#checked.location.httpUrl(address) };
  }

  /** Where the tester sends HTTP requests, with no slash at the end. */
  httpUrl(): string {
    return this.#checked.location.httpUrl(this.address('tester')) ?? this.#hasNoPort('http');
  }

  grpcTarget(): GrpcTarget {
    return this.#checked.location.grpcTarget(this.address('tester')) ?? this.#hasNoPort('grpc');
  }

  tls(): TlsMaterial {
    return readTls(this.options, this.context);
  }

  /** A client that is kept across scenarios, and closed whenever the service stops: no socket outlives its server. */
  connection<T extends Connection>(key: string, open: () => T): T {
    return this.#connections.get(key, open);
  }

  async #prepare(): Promise<void> {
    const { prepare } = this.options;
    if (!prepare || this.#isPrepared) return;
    await prepareOnce(this.plan.beside(prepare.command, this.#reader === 'container'), prepare.timeout, this.context);
    this.#isPrepared = true;
  }

  get #reader(): Reader {
    return this.#checked.placement === 'container' ? 'container' : 'process';
  }

  #hasNoPort(name: string): never {
    if (this.unavailable) throw new UnavailableError(this.unavailable);
    throw this.context.declaration.error([], `has no port to call. Add "ports: { ${name}: auto }"`);
  }
}

export const serviceKind = defineResource({
  keys: serviceKeys,
  create: (options, context) => new Service(options, context),
});
