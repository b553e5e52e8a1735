import protobuf, { type Enum, type Field, type Type } from 'protobufjs';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { formatPath, type Path } from '../values/path.ts';
import { findType, nameOf, typeNames } from './root.ts';

/** What JSON may stand at one place in a message. */
export type Shape =
  | { readonly kind: 'message'; readonly type: Type }
  | { readonly kind: 'any'; readonly type: Type }
  | { readonly kind: 'list'; readonly item: Shape }
  | { readonly kind: 'map'; readonly item: Shape }
  | { readonly kind: 'enum'; readonly type: Enum }
  /** `type` is the well-known type with the same JSON form, and `name` is what a user calls it. */
  | { readonly kind: 'scalar'; readonly type: Type; readonly name: string }
  /** The inside of a Struct. */
  | { readonly kind: 'json' };

const JSON_SHAPE: Shape = { kind: 'json' };
const WRAPPERS: Readonly<Record<string, string>> = {
  double: 'Double',
  float: 'Float',
  int32: 'Int32',
  sint32: 'Int32',
  sfixed32: 'Int32',
  uint32: 'UInt32',
  fixed32: 'UInt32',
  int64: 'Int64',
  sint64: 'Int64',
  sfixed64: 'Int64',
  uint64: 'UInt64',
  fixed64: 'UInt64',
  bool: 'Bool',
  string: 'String',
  bytes: 'Bytes',
};

export function shapeOfType(type: Type): Shape {
  const name = /^\.google\.protobuf\.(\w+)$/.exec(type.fullName)?.[1] ?? '';
  if (name === 'Any') return { kind: 'any', type };
  if (name === 'Value') return JSON_SHAPE;
  if (name === 'Struct') return { kind: 'map', item: JSON_SHAPE };
  if (name === 'ListValue') return { kind: 'list', item: JSON_SHAPE };
  if (/^(Timestamp|Duration|FieldMask)$/.test(name)) return { kind: 'scalar', type, name };
  const wrapped = Object.keys(WRAPPERS).find((scalar) => `${WRAPPERS[scalar]}Value` === name);
  return wrapped ? { kind: 'scalar', type, name: wrapped } : { kind: 'message', type };
}

export function shapeOfField(field: Field): Shape {
  const item = shapeOfItem(field);
  return field.map ? { kind: 'map', item } : field.repeated ? { kind: 'list', item } : item;
}

function shapeOfItem({ resolvedType, root, type }: Field): Shape {
  if (resolvedType instanceof protobuf.Type) return shapeOfType(resolvedType);
  if (resolvedType)
    return resolvedType.fullName === '.google.protobuf.NullValue' ? JSON_SHAPE : { kind: 'enum', type: resolvedType };
  return { kind: 'scalar', type: root.lookupType(`google.protobuf.${WRAPPERS[type]}Value`), name: type };
}

/** The field's key in JSON. */
export function keyOf(field: Field): string {
  return field.declaringField ? `[${nameOf(field.declaringField)}]` : field.jsonName;
}

/** By either spelling. */
export function fieldNamed(type: Type, key: string, path: Path): Field {
  const fields = type.fieldsArray;
  // Reflection by grpc-js gives names in lowerCamelCase, whatever the .proto file says.
  const field =
    fields.find((each) => keyOf(each) === key) ??
    fields.find(({ name }) => name === key || name === protobuf.util.camelCase(key));
  if (field) return field;
  const known = fields.map((each) => (key.includes('_') ? each.name : keyOf(each)));
  throw misfit(path, `${nameOf(type)} has no field "${key}". ${suggest(key, known)}`);
}

/** The shape of what an Any holds. */
export function shapeInAny(any: Type, url: string): Shape | undefined {
  const type = findType(any.root, url.slice(url.lastIndexOf('/') + 1));
  return type && shapeOfType(type);
}

export function unknownAny(any: Type, url: string, path: Path): ColdframeError {
  const name = url.slice(url.lastIndexOf('/') + 1);
  return misfit(path, `"@type" names the unknown message type "${name}". ${suggest(name, typeNames(any.root))}`);
}

export function describeShape(shape: Shape): string {
  if (shape.kind === 'list') return 'an array';
  if (shape.kind === 'enum') return `a name from the enum ${nameOf(shape.type)}`;
  if (shape.kind === 'scalar') return `a value of the type ${shape.name}`;
  if (shape.kind === 'any') return 'an object with "@type"';
  return shape.kind === 'message' ? `an object (${nameOf(shape.type)})` : 'an object';
}

export function misfit(path: Path, problem: string): ColdframeError {
  // `locate` keeps a wildcard as the key "*".
  const place = formatPath(path).replaceAll('["*"]', '[*]');
  return new ColdframeError(`At ${place}: ${problem}`);
}
