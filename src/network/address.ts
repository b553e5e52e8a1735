/** Who asks for an address. One thing may have a different address for each. */
export type Reader = 'tester' | 'process' | 'container';

export interface Address {
  readonly host: string;
  /** By name, in the order declared. A map, since an object would put names like "8080" first. */
  readonly ports: ReadonlyMap<string, number>;
}

/** Where the things that run in or beside the tester (mocks, local servers) listen, and how each reader finds them. */
export interface Site {
  readonly testerAddress: string;
  /** The narrowest address on which every reader can reach a listener. */
  readonly bindAddress: string;
  hostFor(reader: Reader): string;
}

export const LOOPBACK = '127.0.0.1';

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.\d+){3}$/.test(host);
}

export function hostAndPort(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** The port with that name, or else the first. */
export function portOf({ ports }: Address, name?: string): number | undefined {
  return ports.get(name ?? '') ?? ports.values().next().value;
}
