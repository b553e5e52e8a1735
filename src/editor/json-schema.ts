import { z } from 'zod';
import type { Section } from '../config/config.ts';
import { envFilesSchema } from '../config/env-files.ts';
import { settingsSchema } from '../config/settings.ts';
import { builtInKinds, schemaOf } from '../lane/create-member.ts';
import type { KindTable } from '../resource/resource.ts';
import { serviceKind } from '../services/service.ts';

type Schema = z.core.JSONSchema.BaseSchema;

const EXTENSIONS = { '^x-': {} };
const VARIABLE: Schema = { type: 'string', pattern: '\\$' };
const OWN_KIND: Schema = { type: 'string', pattern: '^\\.', description: 'The path of a module of your own.' };

const SECTION_NOTES: Readonly<Record<Section, string>> = {
  mocks: 'Stand-ins for what the services call. They listen before anything else starts.',
  databases: 'Each is put back to its baseline between scenarios.',
  queues: 'Message brokers, with the topics to listen to.',
  resources: 'Resources of your own kinds.',
  services: 'The programs under test.',
};

/** The JSON Schema of coldframe.yml, from the very keys that validate it. It loads every kind. */
export async function configJsonSchema(): Promise<Schema> {
  const settings = convert(settingsSchema);
  const properties: Record<string, Schema | boolean> = {
    ...settings.properties,
    env_files: { ...convert(envFilesSchema), description: 'Files of variables. Later ones override earlier ones.' },
    services: section('services', entry(schemaOf(serviceKind, 'services'))),
  };
  for (const [name, table] of Object.entries(builtInKinds) as [Section, KindTable][]) {
    properties[name] = section(name, await entryOfAnyKind(name, table));
  }
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Coldframe configuration',
    type: 'object',
    properties,
    patternProperties: EXTENSIONS,
    additionalProperties: false,
  };
}

function section(name: Section, member: Schema): Schema {
  return {
    description: SECTION_NOTES[name],
    anyOf: [
      { type: 'object', propertyNames: { pattern: '^[\\w-]+$' }, additionalProperties: member },
      { type: 'null' },
    ],
  };
}

async function entryOfAnyKind(name: Section, table: KindTable): Promise<Schema> {
  const cases = await Promise.all(
    Object.entries(table).map(async ([type, load]) => ({
      if: { properties: { type: { const: type } }, required: ['type'] },
      // biome-ignore lint/suspicious/noThenProperty: a keyword of JSON Schema
      then: entry(schemaOf((await load()).default, name)),
    })),
  );
  // Kinds given to Lane.open() have names that only the user knows, and `resources` is where those belong.
  const type: Schema =
    cases.length > 0 ? { anyOf: [{ enum: Object.keys(table) }, OWN_KIND, VARIABLE] } : { type: 'string' };
  return { type: 'object', required: ['type'], properties: { type }, ...(cases.length > 0 && { allOf: cases }) };
}

function entry(keys: z.ZodType): Schema {
  return { ...convert(keys), patternProperties: EXTENSIONS };
}

function convert(keys: z.ZodType): Schema {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(keys, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override: ({ jsonSchema }) => loosen(jsonSchema),
  });
  return schema;
}

/** The file is checked as written, while the keys see it after variables are expanded and scalars are read as text. */
function loosen(schema: Schema): void {
  // Zod names formats of its own, beside the pattern that says the same.
  delete schema.format;
  const { description: _description, default: fallback, ...strict } = schema;
  const isNarrow = 'enum' in schema || 'const' in schema || 'pattern' in schema;
  if (schema.type === 'string' && !isNarrow) {
    Object.assign(schema, { type: ['string', 'number', 'boolean'] });
  } else if (isNarrow || ['number', 'integer', 'boolean'].includes(String(schema.type))) {
    for (const key of Object.keys(strict)) delete schema[key];
    schema.anyOf = [strict, VARIABLE];
  }
  // A default is in the form that comes out of a key (5000), which need not be one that may go in (5s).
  if (typeof fallback === 'number' || typeof fallback === 'object') delete schema.default;
}
