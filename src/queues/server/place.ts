import { type Address, hostAndPort, portOf, type Reader } from '../../network/address.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import type { Driver, LeaveOrder, Place } from './driver.ts';

export function ownPlace(address: Address, { schemes }: Driver): Place {
  return {
    ...address,
    url: new URL(`${schemes[0]}://${hostAndPort(address.host, portOf(address) ?? 0)}`),
    isOurs: true,
  };
}

export function usersPlace(written: string, driver: Driver, reader: Reader, context: ResourceContext): Place {
  const { schemes, recipe } = driver;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url?.hostname || !schemes.includes(url.protocol.slice(0, -1))) {
    throw context.declaration.error(
      ['url'],
      `must look like ${schemes.map((name) => `${name}://host:port`).join(' or ')}`,
    );
  }
  // Inside a container, "localhost" is the container.
  if (reader === 'container' && /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname)) {
    url.hostname = context.site.hostFor(reader);
  }
  const [[name, usual] = ['', 0]] = Object.entries(recipe.ports);
  const secure: Readonly<Record<string, number>> = { 'mqtts:': 8883, 'amqps:': 5671, 'wss:': 443, 'ws:': 80 };
  const port = Number(url.port || (secure[url.protocol] ?? usual));
  return { url, host: url.hostname.replace(/^\[|\]$/g, ''), ports: new Map([[name, port]]), isOurs: false };
}

export function placeOf({ url, host, port }: LeaveOrder): Place {
  return { url: new URL(url), host, ports: new Map([['broker', port]]), isOurs: false };
}

/** The host and port of the broker's own protocol. */
export function addressOf(place: Address): string {
  return hostAndPort(place.host, portOf(place) ?? 0);
}

export function credentialsOf({ username, password }: URL): { user: string; password: string } {
  return { user: decodeURIComponent(username), password: decodeURIComponent(password) };
}
