import { EXACT_KEYWORDS } from './exact-checks.ts';

/** These describe a value, and demand nothing of it. */
export const ANNOTATIONS = [
  ...['title', 'description', 'default', 'deprecated', 'example', 'examples', 'externalDocs', 'xml', '$comment'],
  ...['contentMediaType', 'contentEncoding', 'contentSchema', '$defs', 'definitions'],
];

/** Ajv checks these as they are written. */
export const PLAIN = [
  ...['type', 'pattern', 'minLength', 'maxLength', 'minItems', 'maxItems', 'uniqueItems', 'minContains', 'maxContains'],
  ...['minProperties', 'maxProperties', 'dependentRequired'],
];

export const ONE_SCHEMA = [
  ...['items', 'contains', 'additionalProperties', 'propertyNames', 'unevaluatedItems', 'unevaluatedProperties'],
  ...['not', 'if', 'then', 'else'],
];
export const SCHEMA_LISTS = ['oneOf', 'anyOf', 'prefixItems'];
export const SCHEMA_MAPS = ['patternProperties', 'dependentSchemas'];

/** These are read together with their neighbours. */
export const COMBINED = ['$ref', 'allOf', 'nullable', 'discriminator', 'readOnly', 'writeOnly'];

export const KEYWORDS = [
  ...[ANNOTATIONS, PLAIN, ONE_SCHEMA, SCHEMA_LISTS, SCHEMA_MAPS, COMBINED, EXACT_KEYWORDS].flat(),
  ...['properties', 'required', 'format', '$schema'],
];
