import type { Type } from 'protobufjs';
import { compareNumbers } from '../values/number.ts';
import type { Path } from '../values/path.ts';
import { ExactNumber, isValueArray, isValueObject, type Value, type ValueObject } from '../values/value.ts';
import { canonicalLeaf, wrongType } from './scalars.ts';
import { fieldNamed, keyOf, misfit, type Shape, shapeInAny, shapeOfField, unknownAny } from './shape.ts';

/** The value in canonical spelling. protobufjs checks too, but tells neither the place nor the nearest name. */
export function checkValue(shape: Shape, value: Value, path: Path): Value {
  if (shape.kind === 'scalar' || shape.kind === 'enum') return canonicalLeaf(shape, value, path);
  if (shape.kind === 'json') return checkJson(value, path);
  if (shape.kind === 'list') {
    if (!isValueArray(value)) throw wrongType(shape, value, path);
    return value.map((item, index) => checkValue(shape.item, item, [...path, index]));
  }
  if (!isValueObject(value)) throw wrongType(shape, value, path);
  if (shape.kind === 'message') return checkMessage(shape.type, value, path);
  if (shape.kind === 'any') return checkAny(shape.type, value, path);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, checkValue(shape.item, item, [...path, key])]),
  );
}

function checkMessage(type: Type, message: ValueObject, path: Path): ValueObject {
  const checked = new Map<string, Value>();
  const chosen = new Map<unknown, string>();
  for (const [key, value] of Object.entries(message)) {
    const field = fieldNamed(type, key, path);
    const shape = shapeOfField(field);
    if (value === null && shape.kind !== 'json') continue;
    const rival = chosen.get(field.partOf ?? field);
    if (rival) throw misfit(path, `only one of "${rival}" and "${key}" can be set.`);
    chosen.set(field.partOf ?? field, key);
    checked.set(keyOf(field), checkValue(shape, value, [...path, key]));
  }
  const missing = type.fieldsArray.find((field) => field.required && !checked.has(keyOf(field)));
  if (missing) throw misfit(path, `the required field "${keyOf(missing)}" is missing.`);
  return Object.fromEntries(checked);
}

function checkAny(any: Type, value: ValueObject, path: Path): ValueObject {
  if (Object.keys(value).length === 0) return value;
  const { '@type': name, ...fields } = value;
  if (typeof name !== 'string') throw wrongType({ kind: 'any', type: any }, value, path);
  const shape = shapeInAny(any, name);
  if (!shape) throw unknownAny(any, name, path);
  const url = typeUrl(name);
  if (shape.kind === 'message') return { '@type': url, ...checkMessage(shape.type, fields, path) };
  if (Object.keys(fields).join() !== 'value') throw misfit(path, `${name} goes under the one key "value".`);
  return { '@type': url, value: checkValue(shape, fields.value ?? null, [...path, 'value']) };
}

export function typeUrl(name: string): string {
  return name.includes('/') ? name : `type.googleapis.com/${name}`;
}

function checkJson(value: Value, path: Path): Value {
  if (isValueArray(value)) return checkValue({ kind: 'list', item: { kind: 'json' } }, value, path);
  if (isValueObject(value)) return checkValue({ kind: 'map', item: { kind: 'json' } }, value, path);
  if (!(value instanceof ExactNumber)) return value;
  const double = Number(value.toString());
  if (Number.isFinite(double) && compareNumbers(double, value) === 0) return double;
  throw misfit(path, `a Struct holds numbers as doubles, which would change ${value}. Send it as a string.`);
}
