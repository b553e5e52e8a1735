import { messageOf } from '../errors/coldframe-error.ts';
import type { Queue } from '../queues/queue.ts';
import { CATALOGUE_VERSION, type Catalogue } from '../report/coverage/catalogue.ts';
import type { Member } from '../resource/registry.ts';
import type { Service } from '../services/service.ts';
import { speaksGrpc } from '../services/speaks-grpc.ts';
import type { Scenario } from './scenario.ts';

const REFLECTION_DEADLINE = 5000;

/** What coverage is measured against. Call it before the first step, while every service still runs. */
export async function catalogueFor({ registry, config, journal }: Scenario): Promise<Catalogue> {
  const services = registry.list('services').map(({ resource }) => resource as Service);
  const catalogue: Catalogue = {
    version: CATALOGUE_VERSION,
    threshold: config.settings.coverage?.threshold ?? {},
    operations: services.flatMap(operationsOf),
    methods: [],
    topics: registry.list('queues').flatMap(topicsOf),
    unlisted: [],
    callers: Object.fromEntries(
      registry.list('mocks').map(({ declaration: { name } }) => {
        const callers = services.filter(({ plan }) => plan.references.some(({ resource }) => resource === name));
        return [name, callers.map((service) => service.name)];
      }),
    ),
  };
  for (const service of services.filter(speaksGrpc)) {
    const resource = service.name;
    try {
      const { schemaOf } = await import('./grpc/find-method.ts');
      const schema = await schemaOf(service, '', {
        metadata: {},
        signal: journal.signal,
        deadline: REFLECTION_DEADLINE,
      });
      const names = [...schema.methods.keys()].filter((name) => !/^grpc\.(health|reflection|channelz)\./.test(name));
      catalogue.methods.push(...names.map((name) => ({ resource, name })));
    } catch (error) {
      // A scenario that makes no gRPC call must not fail for this. A threshold on methods does.
      catalogue.unlisted.push({ resource, reason: messageOf(error) });
    }
  }
  return catalogue;
}

function operationsOf(service: Service): Catalogue['operations'] {
  const prefix = URL.canParse(service.options.url ?? '') ? new URL(service.options.url ?? '').pathname : '';
  const prefixes = [...new Set(['', prefix.replace(/\/$/, '')])];
  return (service.contract?.operations ?? []).map(({ title, method, templates, statuses }) => ({
    resource: service.name,
    name: title,
    method,
    templates: prefixes.flatMap((each) => templates.map((template) => each + template)),
    statuses: [...statuses],
  }));
}

function topicsOf({ resource, type }: Member): Catalogue['topics'] {
  const { name: queue, topics = [], broker } = resource as Queue;
  const separator = type === 'mqtt' ? '/' : '.';
  const source = (level: string, at: number): string => {
    const lead = at > 0 ? `[${separator}]` : '';
    if (!broker.syntax.isWildcard(level)) return lead + level.replace(/[.*+?^$()|[\]{}\\]/g, '\\$&');
    return broker.syntax.covers(level, `a${separator}b`) ? `(${lead}.*)?` : `${lead}[^${separator}]*`;
  };
  return topics.map((name) => ({
    resource: queue,
    name,
    pattern: broker.syntax.isWildcard(name) ? `^${name.split(separator).map(source).join('')}$` : undefined,
  }));
}
