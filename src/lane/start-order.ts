import { suggest } from '../errors/nearest.ts';
import type { Service } from '../services/service.ts';

/** For each service, the services that must be ready before it. */
export type StartOrder = ReadonlyMap<Service, ReadonlySet<Service>>;

/**
 * `depends_on` is binding. A reference counts too, unless it would close a circle: two services may well know each
 * other's address, and ports are chosen before either starts.
 */
export function startOrder(services: readonly Service[], everyName: readonly string[]): StartOrder {
  const byName = new Map(services.map((service) => [service.name, service]));
  const order = new Map(services.map((service) => [service, new Set<Service>()]));

  for (const service of services) {
    const { declaration } = service.context;
    for (const name of service.options.depends_on ?? []) {
      if (!everyName.includes(name)) {
        throw declaration.error(['depends_on'], `names "${name}", which is not declared. ${suggest(name, everyName)}`);
      }
      const dependency = byName.get(name);
      if (!dependency) continue;
      const circle = route(order, dependency, service);
      if (circle) throw declaration.error(['depends_on'], `goes in a circle: ${[service.name, ...circle].join(' → ')}`);
      order.get(service)?.add(dependency);
    }
  }
  for (const service of services) {
    for (const { resource } of service.plan.references) {
      const dependency = byName.get(resource);
      if (dependency && !route(order, dependency, service)) order.get(service)?.add(dependency);
    }
  }
  return order;
}

export function reversed(order: StartOrder): StartOrder {
  const services = [...order.keys()];
  return new Map(
    services.map((service) => [service, new Set(services.filter((other) => order.get(other)?.has(service)))]),
  );
}

/** Starts `act` for each service as soon as it has succeeded for all that come before it. */
export function inOrder(order: StartOrder, act: (service: Service) => Promise<void>): (() => Promise<void>)[] {
  const begun = new Map<Service, Promise<void>>();
  const run = (service: Service): Promise<void> => {
    const promise =
      begun.get(service) ?? Promise.all([...(order.get(service) ?? [])].map(run)).then(() => act(service));
    begun.set(service, promise);
    return promise;
  };
  return [...order.keys()].map((service) => () => run(service));
}

function route(order: StartOrder, from: Service, to: Service, seen = new Set<Service>()): string[] | undefined {
  if (from === to) return [to.name];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of order.get(from) ?? []) {
    const rest = route(order, next, to, seen);
    if (rest) return [from.name, ...rest];
  }
  return undefined;
}
