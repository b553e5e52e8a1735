import { z } from 'zod';
import type { Section } from '../config/config.ts';
import { flag } from '../config/fields.ts';
import { databaseKinds } from '../databases/kinds.ts';
import { suggest } from '../errors/nearest.ts';
import { importModule } from '../files/import-module.ts';
import { mockKinds } from '../mocks/kinds.ts';
import { queueKinds } from '../queues/kinds.ts';
import type { Member } from '../resource/registry.ts';
import type { KindTable, ResourceContext, ResourceKind } from '../resource/resource.ts';
import { serviceKind } from '../services/service.ts';

export type UserKinds = Readonly<Record<string, ResourceKind>>;

export const builtInKinds: Readonly<Record<Exclude<Section, 'services'>, KindTable>> = {
  mocks: mockKinds,
  databases: databaseKinds,
  queues: queueKinds,
  resources: {},
};

/** The keys that the lane reads itself, whatever the kind. */
const laneKeys = {
  default: flag.default(false).describe('Steps that name no service, database or queue mean this one.'),
  faults: flag.default(false).describe("Lets scenarios cut or delay the services' link to it."),
};

export function schemaOf(kind: ResourceKind, section: Section): z.ZodObject {
  return z.strictObject({ ...(section === 'services' ? {} : { type: z.string() }), ...laneKeys, ...kind.keys });
}

/** Validates one declaration and makes its resource. Nothing is started. */
export async function createMember(context: ResourceContext, userKinds: UserKinds): Promise<Member> {
  const { declaration } = context;
  if (context.config.settings.remote && declaration.section !== 'services') return setAside(context);
  const kind = await findKind(context, userKinds);
  const options = declaration.parse(schemaOf(kind, declaration.section));
  return {
    declaration,
    type: String(options.type ?? 'service'),
    isDefault: options.default === true,
    resource: kind.create(options, context),
    link: context.link,
  };
}

/** Keeps the name known. Its kind is not even loaded, so nothing can reach what it would have connected to. */
function setAside({ declaration }: ResourceContext): Member {
  const nothing = async (): Promise<void> => {};
  const resource = { start: nothing, stop: nothing };
  return { declaration, type: String(declaration.raw.type), isDefault: false, resource, link: undefined };
}

async function findKind({ declaration, path }: ResourceContext, userKinds: UserKinds): Promise<ResourceKind> {
  const { section, raw } = declaration;
  if (section === 'services') return serviceKind;
  const table = builtInKinds[section];
  const known = [...Object.keys(table), ...Object.keys(userKinds)];
  const { type } = raw;
  if (typeof type !== 'string') {
    throw declaration.error([], `needs a "type": ${[...known, 'the path of a module of your own'].join(', or ')}`);
  }
  if (type.startsWith('.')) {
    const kind = (await importModule(path(type), declaration.place('type'))).default as
      | Partial<ResourceKind>
      | undefined;
    if (kind?.keys && kind.create) return kind as ResourceKind;
    throw declaration.error(['type'], 'must name a module whose default export comes from defineResource()');
  }
  const kind = known.includes(type) && (userKinds[type] ?? (await table[type]?.())?.default);
  if (kind) return kind;
  throw declaration.error(['type'], `is "${type}", which is no kind of ${section}. ${suggest(type, known)}`);
}
