import type { Role, RoleClass } from '../actions/role.ts';
import { Cookies } from '../clients/http/cookies.ts';
import { checkHeader } from '../http/headers.ts';
import type { HeaderMap } from '../journal/events.ts';
import { GrpcClient } from './grpc/client.ts';
import { HttpClient } from './http/client.ts';
import { QueueHandle } from './queue/queue-handle.ts';
import type { Scenario } from './scenario.ts';

/** Someone who uses the system. Each has their own headers and cookies, for one scenario. */
export class Actor {
  readonly name: string;
  readonly scenario: Scenario;
  readonly #headers = new Map<string, string | null>();
  readonly #roles = new Map<RoleClass<Role>, Role>();
  readonly #cookies = new Cookies();

  constructor(name: string, scenario: Scenario) {
    this.name = name;
    this.scenario = scenario;
  }

  /** Sent with each of this actor's HTTP requests, and as metadata with each gRPC call: its own, over the defaults. */
  get headers(): HeaderMap {
    const { config, traceparent } = this.scenario;
    const all = {
      ...(traceparent && { traceparent }),
      ...config.settings.headers,
      ...Object.fromEntries(this.#headers),
    };
    return Object.fromEntries(Object.entries(all).filter((entry): entry is [string, string] => entry[1] !== null));
  }

  /** This actor in that role, with the same state at every mention. */
  as<R extends Role>(role: RoleClass<R>): R {
    if (!this.#roles.has(role)) this.#roles.set(role, new role(this));
    return this.#roles.get(role) as R;
  }

  /** With no name, each call goes to the queue that has its topic. */
  queue(name?: string): QueueHandle {
    return this.scenario.claims.watchAll(new QueueHandle(this.scenario, name, this.name));
  }

  /** Sends HTTP requests as this actor. The name is needed only where several services fit. */
  http(service?: string): HttpClient {
    return new HttpClient(this, this.#cookies, service);
  }

  /** Makes gRPC calls as this actor. With no name, each call goes to the service that has its method. */
  grpc(service?: string): GrpcClient {
    return new GrpcClient(this, service);
  }

  /** Null takes the header away, also one that is a default. */
  setHeader(name: string, value: string | null): void {
    checkHeader(name, value ?? '');
    this.#headers.set(name.toLowerCase(), value);
  }
}
