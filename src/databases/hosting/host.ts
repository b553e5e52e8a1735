import { createHash } from 'node:crypto';
import { type Address, isLoopback, portOf, type Reader } from '../../network/address.ts';
import type { Endpoint, ResourceContext } from '../../resource/resource.ts';
import {
  placementOf,
  reachServer,
  type ServerOptions,
  type ServerRecipe,
  superviseServer,
} from '../../resource/server.ts';
import type { Probe } from '../../runtimes/readiness/check.ts';
import type { Supervisor } from '../../runtimes/supervisor.ts';
import {
  atHost,
  describeServerUrl,
  firstHostOf,
  formatServerUrl,
  loginOf,
  parseServerUrl,
  type ServerUrl,
} from './server-url.ts';

export interface HostRecipe extends Pick<ServerRecipe, 'process' | 'container'> {
  /** The first also names the port. */
  readonly schemes: readonly [string, ...string[]];
  readonly port: number;
  /** The URL of a server that we start. */
  readonly own: Pick<ServerUrl, 'credentials' | 'path' | 'query'>;
  /** Keys that have no meaning elsewhere. */
  readonly keysOf: { readonly process: readonly string[]; readonly ownServer: readonly string[] };
  /** A real exchange in its protocol. */
  greet(url: ServerUrl, signal: AbortSignal): Promise<unknown>;
}

/** A database server, whether it is a process, a container or one that the user has. */
export class Host {
  readonly placement: 'url' | 'container' | 'process';
  readonly #recipe: HostRecipe;
  readonly #options: ServerOptions;
  readonly #context: ResourceContext;
  readonly #server: Supervisor | { readonly url: ServerUrl };
  #isProvisioned = false;

  constructor(recipe: HostRecipe, options: ServerOptions & Record<string, unknown>, context: ResourceContext) {
    this.placement = placementOf(options, context);
    this.#recipe = recipe;
    this.#options = options;
    this.#context = context;
    const { process, ownServer } = recipe.keysOf;
    const misplaced = { process: [], container: process, url: [...process, ...ownServer] }[this.placement];
    const key = misplaced.find((name) => options[name] !== undefined);
    if (key) {
      const other = this.placement === 'url' ? 'url' : 'image';
      throw context.declaration.error([key], `cannot go together with "${other}". In an overlay, set it to null`);
    }
    this.#server = options.url === undefined ? this.#supervise() : { url: this.#parse(options.url) };
  }

  /** It outlives the lane, so the lane must remove what it made there. */
  get isShared(): boolean {
    return this.placement === 'url';
  }

  get hasDied(): boolean {
    return !('url' in this.#server) && this.#server.lastExit !== undefined;
  }

  /** Returns when it answers. A server of ours that had died comes back empty. */
  async start(): Promise<void> {
    const server = this.#server;
    if ('url' in server) return reachServer([this.#probe(server.url)], this.#context, this.#options.ready?.timeout);
    if (!this.#isProvisioned) await server.runtime.provision();
    this.#isProvisioned = true;
    if (!server.instance) await server.start();
  }

  /** `local` says what a process would run. */
  async diagnose(local: () => Promise<string> | string): Promise<string> {
    if (!this.isShared) return this.placement === 'process' ? local() : 'runs as a container';
    await this.start();
    return `${describeServerUrl(this.url('tester'))} answers`;
  }

  url(reader: Reader): ServerUrl {
    if (!('url' in this.#server)) return this.#ownUrl(this.#server.runtime.address(reader));
    const { url } = this.#server;
    const { host, port } = firstHostOf(url, this.#recipe.port);
    // To a container, the loopback address is its own.
    return reader === 'container' && isLoopback(host) ? atHost(url, this.#context.site.hostFor(reader), port) : url;
  }

  /** The references of the lane's database at that URL. */
  endpointAt(url: ServerUrl): Endpoint {
    const { host, port } = firstHostOf(url, this.#recipe.port);
    const ports = new Map([[this.#recipe.schemes[0], port]]);
    return { url: formatServerUrl(url), host, ports, properties: { ...loginOf(url), database: url.path } };
  }

  async stop(): Promise<void> {
    if (!('url' in this.#server)) await this.#server.dispose();
  }

  #supervise(): Supervisor {
    const { schemes, port, process, container } = this.#recipe;
    const ready: ServerRecipe['ready'] = ({ address }) => this.#probe(this.#ownUrl(address));
    return superviseServer({ ports: { [schemes[0]]: port }, process, container, ready }, this.#options, this.#context);
  }

  #parse(written: string): ServerUrl {
    const { schemes, port } = this.#recipe;
    const url = parseServerUrl(written);
    if (url && schemes.includes(url.scheme) && !/%(?![\da-f]{2})/i.test(url.credentials)) return url;
    const problem = `must look like ${schemes[0]}://user:password@host:${port}, with signs in the password percent-encoded`;
    throw this.#context.declaration.error(['url'], problem);
  }

  #ownUrl(address: Address): ServerUrl {
    const { schemes, own } = this.#recipe;
    return atHost({ scheme: schemes[0], hosts: '', ...own }, address.host, portOf(address) ?? 0);
  }

  #probe(url: ServerUrl): Probe {
    return {
      waitingFor: `an answer from ${describeServerUrl(url)}`,
      attempt: async (signal) => void (await this.#recipe.greet(url, signal)),
    };
  }
}

/** Different for every database of every lane of every run, and short enough for any server. */
export function laneDatabaseName(prefix: string, { laneId, name }: Pick<ResourceContext, 'laneId' | 'name'>): string {
  return `${prefix}${laneId}${createHash('sha256').update(name).digest('hex').slice(0, 6)}`;
}
