import type { Declaration } from '../config/config.ts';
import type { ServiceOptions } from '../config/service-keys.ts';
import { type Address, hostAndPort, portOf } from '../network/address.ts';

export interface GrpcTarget {
  /** host:port */
  readonly address: string;
  readonly secure: boolean;
}

interface RemoteUrl {
  readonly host: string;
  readonly port: number;
  readonly secure: boolean;
}

/** Turns a service's address into the URL or target that each protocol uses. */
export class Location {
  /** Set for a service that we do not start. */
  readonly fixedAddress: Address | undefined;
  readonly #options: ServiceOptions;
  readonly #grpc: RemoteUrl | undefined;

  constructor(options: ServiceOptions, declaration: Declaration) {
    this.#options = options;
    if (options.url === undefined) return;
    const http = readUrl(options.url, 'url', declaration);
    this.#grpc = options.grpc_url === undefined ? http : readUrl(options.grpc_url, 'grpc_url', declaration);
    const ports = new Map([['http', http.port]]);
    if (options.grpc_url !== undefined) ports.set('grpc', this.#grpc.port);
    this.fixedAddress = { host: http.host, ports };
  }

  /** With no slash at the end. Undefined when it has no port. */
  httpUrl(address: Address, portName = 'http'): string | undefined {
    if (this.#options.url !== undefined) return this.#options.url.replace(/\/+$/, '');
    const port = portOf(address, portName);
    return port === undefined
      ? undefined
      : `${this.#options.tls ? 'https' : 'http'}://${hostAndPort(address.host, port)}`;
  }

  grpcTarget(address: Address, portName = 'grpc'): GrpcTarget | undefined {
    const { host, port, secure } = this.#grpc ?? { host: address.host, port: portOf(address, portName), secure: false };
    return port === undefined ? undefined : { address: hostAndPort(host, port), secure: secure || !!this.#options.tls };
  }
}

function readUrl(written: string, key: string, declaration: Declaration): RemoteUrl {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url?.hostname) throw declaration.error([key], 'must be a URL with its scheme, such as http://localhost:8080');
  const secure = ['https:', 'grpcs:'].includes(url.protocol);
  return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) || (secure ? 443 : 80), secure };
}
