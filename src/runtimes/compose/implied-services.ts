import type { ImpliedServices } from '../../config/compose-keys.ts';
import type { Declaration } from '../../config/config.ts';
import { suggest } from '../../errors/nearest.ts';
import { type ComposeModel, type ComposeService, dependenciesOf, innerPorts } from './model.ts';

/**
 * Makes a service of the lane out of each Compose service that has to run: those that the configuration names, those of
 * the active profiles, and what they depend on. An entry of the configuration stands in for a dependency of its name.
 */
export function impliedServices({ services }: ComposeModel, declarations: readonly Declaration[]): ImpliedServices {
  const named = namedServices(services, declarations);
  const standsIn = (name: string): boolean => !named.has(name) && declarations.some((entry) => entry.name === name);
  const nameInLane = (name: string): string => named.get(name)?.name ?? name.replaceAll('.', '-');

  const running = new Set([
    ...named.keys(),
    ...Object.keys(services).filter((name) => services[name]?.profiles?.length),
  ]);
  const needs = new Map<string, string[]>();
  const conditions = new Set<string>();
  // A set's loop also visits what is added during it.
  for (const name of running) {
    if (standsIn(name)) continue;
    const dependencies = [...dependenciesOf(services[name] ?? {})].filter(([other]) => services[other]);
    needs.set(
      name,
      dependencies.map(([other]) => nameInLane(other)),
    );
    for (const [other, condition] of dependencies) {
      running.add(other);
      conditions.add(`${other} ${condition}`);
    }
  }

  const implied: Record<string, Record<string, unknown>> = {};
  for (const [name, dependencies] of needs) {
    const declaration = named.get(name);
    if (declaration && declaration.section !== 'services') continue;
    const service = services[name] ?? {};
    const raw = declaration?.raw ?? {};
    const written = Array.isArray(raw.depends_on) ? raw.depends_on : Object.keys(raw.depends_on ?? {});
    const isJob = conditions.has(`${name} service_completed_successfully`);
    const isChecked = conditions.has(`${name} service_healthy`) || hasOwnHealthcheck(service);
    implied[nameInLane(name)] = {
      ...(!raw.compose && { compose: name }),
      ...(dependencies.length > 0 && { depends_on: [...written, ...dependencies] }),
      ...(declaration && !raw.ports && !raw.port && { ports: innerPorts(service) }),
      ...(isJob && !raw.ready && { ready: 'exit' }),
      ...(isChecked && { healthcheck: {} }),
    };
  }
  return implied;
}

function namedServices(
  services: ComposeModel['services'],
  declarations: readonly Declaration[],
): Map<string, Declaration> {
  const named = new Map<string, Declaration>();
  for (const declaration of declarations.filter(({ raw }) => raw.compose !== undefined)) {
    const name = String(declaration.raw.compose);
    if (!services[name]) {
      const advice = suggest(name, Object.keys(services));
      throw declaration.error(
        [],
        `names "${name}", which is no service of the Compose files and active profiles. ${advice}`,
      );
    }
    if (named.has(name))
      throw declaration.error(['compose'], `names "${name}", as "${named.get(name)?.name}" does already`);
    named.set(name, declaration);
  }
  return named;
}

function hasOwnHealthcheck({ healthcheck }: ComposeService): boolean {
  return healthcheck?.test !== undefined && !healthcheck.disable && healthcheck.test[0] !== 'NONE';
}
