import { Channel, type ExchangeOptions } from '../../clients/grpc/channel.ts';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { ProtoMethod, ProtoSchema } from '../../proto/index.ts';
import { loadConfiguredProto } from '../../proto/keys.ts';
import { unknownMethod } from '../../proto/schema.ts';
import type { Member, Registry } from '../../resource/registry.ts';
import type { Service } from '../../services/service.ts';
import { speaksGrpc } from '../../services/speaks-grpc.ts';

export interface Found {
  readonly service: Service;
  readonly schema: ProtoSchema;
  readonly method: ProtoMethod;
}

/** Outlives restarts, which saves asking again and lets a stopped service be called. */
const schemas = new WeakMap<Service, ProtoSchema>();

export function channelTo(service: Service): Channel {
  const { limits } = service.context.config.settings;
  return service.connection('grpc', () => new Channel({ ...service.grpcTarget(), tls: service.tls() }, limits));
}

/** On the named service, or else on the one that has the method. */
export async function findMethod(
  registry: Registry,
  serviceName: string | undefined,
  name: string,
  options: ExchangeOptions,
): Promise<Found> {
  const found = new Map<unknown, Found>();
  const seen: ProtoSchema[] = [];
  const failures: unknown[] = [];
  const candidates = candidatesFor(registry, serviceName);
  for (const service of candidates) {
    try {
      const schema = await schemaOf(service, name, options);
      const method = schema.methods.get(name);
      seen.push(schema);
      if (method) found.set(service, { service, schema, method });
    } catch (error) {
      // That one service has no reflection does not stop a call to another.
      if (service.options.proto) throw error;
      failures.push(error);
    }
  }
  if (found.size > 0) {
    const fits = ({ resource }: Member): boolean => found.has(resource);
    return found.get(registry.pick({ name: serviceName, section: 'services', fits }).resource) as Found;
  }
  if (seen.length === 0) throw failures[0];
  const names = candidates.map((service) => `"${service.name}"`).join(', ');
  const { message } = unknownMethod(candidates.length > 1 ? `Each of ${names}` : names, name, seen);
  throw new ColdframeError([message, ...failures.map(messageOf)].join('\n'));
}

/** Only services that say they speak gRPC are asked, if there are any. */
function candidatesFor(registry: Registry, name: string | undefined): Service[] {
  const services = registry.list('services').map(({ resource }) => resource as Service);
  const speakers = services.filter(speaksGrpc);
  if (name === undefined && speakers.length > 0) return speakers;
  const prefers = ({ resource }: Member): boolean => (resource as Service).portNames.length > 0;
  return [registry.pick<Service>({ name, section: 'services', prefers }).resource];
}

export async function schemaOf(service: Service, method: string, options: ExchangeOptions): Promise<ProtoSchema> {
  const known = service.schema ?? schemas.get(service);
  if (known && (service.options.proto || known.methods.has(method))) return known;
  const schema = service.options.proto
    ? loadConfiguredProto(service.options, service.context)
    : await ask(service, options);
  schemas.set(service, schema);
  return schema;
}

async function ask(service: Service, options: ExchangeOptions): Promise<ProtoSchema> {
  const { reflect, ReflectionFailure } = await import('../../clients/grpc/reflection.ts');
  try {
    return await reflect(channelTo(service), options);
  } catch (error) {
    options.signal.throwIfAborted();
    const problem =
      error instanceof ReflectionFailure && error.status === 'UNIMPLEMENTED'
        ? 'has no server reflection'
        : `could not be asked for its methods by server reflection (${messageOf(error)})`;
    throw new ColdframeError(
      `"${service.name}" ${problem}. Name its .proto files under "proto" (${service.context.declaration.place()}).`,
    );
  }
}
