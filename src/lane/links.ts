import type { Link } from '../faults/link.ts';
import { type Address, hostAndPort, type Reader } from '../network/address.ts';
import type { Member, Registry } from '../resource/registry.ts';
import type { Endpoint } from '../resource/resource.ts';

/** Opens the link of each resource marked `faults: true`. Every one has its address by now. */
export async function openLinks(registry: Registry): Promise<void> {
  for (const { link, resource, declaration } of registry.list()) {
    if (!link || link.isAdopted || resource.unavailable) continue;
    const names = [...(resource.endpoint?.('tester').ports?.keys() ?? [])];
    if (names.length === 0) throw declaration.error(['faults'], 'needs a port, as only a TCP link can be cut');
    for (const name of names) await link.open(name);
  }
}

/** A resource's endpoint as the asker is to see it. The tester, and a service that asks for its own, get the real one. */
export function endpointFor(asker: string, reader: Reader, { declaration, resource, link }: Member): Endpoint {
  if (!link || reader === 'tester' || asker === declaration.name) return resource.endpoint?.(reader) ?? {};
  link.users.add(asker);
  if (link.isAdopted) return resource.endpoint?.(reader) ?? {};
  return throughLink(resource.endpoint?.('tester') ?? {}, link, reader);
}

function throughLink(real: Endpoint, link: Link, reader: Reader): Endpoint {
  const proxy = link.address(reader);
  const names = [...(real.ports?.keys() ?? [])];
  const reroute = (text: string): string => rerouted(text, real, proxy);
  return {
    host: proxy.host,
    ports: new Map(names.map((name) => [name, proxy.ports.get(name) ?? 0])),
    url: real.url && reroute(withPort(real.url, real)),
    properties: Object.fromEntries(Object.entries(real.properties ?? {}).map(([name, text]) => [name, reroute(text)])),
  };
}

function rerouted(text: string, { host = '', ports }: Endpoint, proxy: Address): string {
  const routes = new Map(
    [...(ports ?? [])].map(([name, port]) => [
      hostAndPort(host, port),
      hostAndPort(proxy.host, proxy.ports.get(name) ?? 0),
    ]),
  );
  return text.replace(/(?:\[[^\]]+\]|[\w.-]+):\d+/g, (address) => routes.get(address) ?? address);
}

/** A URL may leave out its scheme's usual port. */
function withPort(url: string, { ports }: Endpoint): string {
  const [port] = ports?.values() ?? [];
  return url.replace(/^(\w[\w+.-]*:\/\/(?:[^/@]*@)?(?:\[[^\]]+\]|[^/:?#@]+))(?=[/?#]|$)/, `$1:${port}`);
}
