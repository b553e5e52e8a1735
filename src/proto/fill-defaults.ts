import type { Type } from 'protobufjs';
import { isValueArray, isValueObject, memberOf, type Value, type ValueObject } from '../values/value.ts';
import { defaultOf, shorten } from './scalars.ts';
import { keyOf, type Shape, shapeInAny, shapeOfField } from './shape.ts';

/** Adds the fields that the wire leaves out because they are at their default, so that they can be asserted. */
export function fillDefaults(shape: Shape, value: Value): Value {
  if (shape.kind === 'list' && isValueArray(value)) return value.map((item) => fillDefaults(shape.item, item));
  if (!isValueObject(value)) return shorten(shape, value);
  if (shape.kind === 'message') return fillMessage(shape.type, value);
  if (shape.kind === 'map') {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fillDefaults(shape.item, item)]));
  }
  const inner = shape.kind === 'any' ? shapeInAny(shape.type, String(value['@type'])) : undefined;
  return inner?.kind === 'message' ? { ...value, ...fillMessage(inner.type, value) } : value;
}

function fillMessage(type: Type, message: ValueObject): ValueObject {
  return Object.fromEntries(
    type.fieldsArray.flatMap((field) => {
      const sent = memberOf(message, keyOf(field));
      const value = sent === undefined ? defaultOf(field) : fillDefaults(shapeOfField(field), sent);
      return value === undefined ? [] : [[keyOf(field), value]];
    }),
  );
}
