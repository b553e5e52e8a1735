import { ColdframeError } from '../../errors/coldframe-error.ts';
import { LOOPBACK } from '../../network/address.ts';
import type { Member, Registry } from '../../resource/registry.ts';
import type { Service } from '../../services/service.ts';

export interface Destination {
  readonly service: Service;
  readonly url: URL;
}

/** A path is relative to the service. A full URL must lead to a service of the lane, and to the one named, if any. */
export function destinationOf(registry: Registry, name: string | undefined, target: string): Destination {
  if (/^https?:\/\//i.test(target)) return fromUrl(registry, name, target);
  const service = pickService(registry, name);
  return { service, url: new URL(`${service.httpUrl()}${/^(\/|\?|$)/.test(target) ? '' : '/'}${target}`) };
}

export function pickService(registry: Registry, name: string | undefined): Service {
  return registry.pick<Service>({ name, section: 'services', prefers: speaksHttp }).resource;
}

function speaksHttp({ resource }: Member): boolean {
  const { portNames, options } = resource as Service;
  if (options.url !== undefined) return /^https?:/i.test(options.url);
  return portNames.includes('http') || (portNames.some((port) => port !== 'grpc') && !options.proto);
}

function fromUrl(registry: Registry, name: string | undefined, target: string): Destination {
  const services =
    name === undefined
      ? registry.list('services').map(({ resource }) => resource as Service)
      : [pickService(registry, name)];
  const written = URL.canParse(target) ? new URL(target) : undefined;
  const origins: string[] = [];
  for (const service of services) {
    const [own, inContainers] = baseUrls(service);
    if (!own) continue;
    origins.push(`"${service.name}" is at ${own.origin}`);
    if (written && [own, inContainers].some((base) => base && originOf(base) === originOf(written))) {
      const url = new URL(`${own.origin}${written.pathname}${written.search}`);
      return { service, url: Object.assign(url, { username: own.username, password: own.password }) };
    }
  }
  const wanted = name === undefined ? 'a service of this lane' : `"${name}"`;
  throw new ColdframeError(`${target} does not lead to ${wanted}, so it is not requested. ${origins.join(', ')}.`);
}

/** As the tester knows it, and as it may know itself. */
function baseUrls(service: Service): (URL | undefined)[] {
  return (['tester', 'container'] as const).map((reader) => {
    try {
      return new URL(service.endpoint(reader).url ?? '');
    } catch {
      // It has no port, or no address for this reader.
      return undefined;
    }
  });
}

function originOf({ protocol, hostname, port }: URL): string {
  return `${protocol}//${['localhost', '[::1]'].includes(hostname) ? LOOPBACK : hostname}:${port}`;
}
