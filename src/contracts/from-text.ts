import { parseJson } from '../values/json.ts';
import { parseNumber } from '../values/number.ts';
import { isValueArray, isValueObject, type Value, type ValueObject } from '../values/value.ts';
import type { Schemas } from './schema/schemas.ts';
import { Shape } from './schema/shape.ts';
import type { Direction } from './schema/translate.ts';
import type { SpecNode } from './spec-node.ts';
import type { Violation } from './violation.ts';

/** Checks a parameter or a form, whose every leaf is text that the schema may want read as something else. */
export function checkTexts(
  schemas: Schemas,
  schema: SpecNode,
  direction: Direction,
  texts: Value,
  name: string,
): Violation[] {
  const shape = new Shape(schema);
  const violations = schemas.check(schema, direction, typed(texts, shape, false), name);
  // Where a string would do too, "5" has two readings.
  if (violations.length === 0 || schemas.check(schema, direction, typed(texts, shape, true), name).length > 0) {
    return violations;
  }
  return [];
}

function typed(value: Value, shape: Shape, prefersText: boolean): Value {
  if (isValueArray(value)) return value.map((item) => typed(item, shape.items, prefersText));
  if (isValueObject(value)) {
    if (shape.names('array') && Object.keys(value).every((key) => /^\d*$/.test(key))) {
      return typed(Object.values(value).flat(), shape, prefersText);
    }
    const entries = Object.entries(value).map(([key, item]) => [key, typed(item, shape.property(key), prefersText)]);
    return Object.fromEntries(entries);
  }
  if (typeof value !== 'string' || (prefersText && shape.names('string'))) return value;
  if (shape.names('boolean') && /^(true|false)$/.test(value)) return value === 'true';
  const number = shape.names('number') ? parseNumber(value.replace(/^(-?)0+(?=\d)/, '$1')) : undefined;
  const isStructured = shape.names('object') || shape.names('array');
  const read = number ?? (isStructured && /^\s*[[{]/.test(value) ? jsonIn(value) : undefined);
  return read ?? (shape.names('array') ? [typed(value, shape.items, prefersText)] : value);
}

export function jsonIn(text: string): Value | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Reads names like `filter[city]` as objects within objects. */
export function nested(fields: ValueObject): ValueObject {
  const groups = new Map<string, [string, Value][]>();
  const plain: [string, Value][] = [];
  for (const [name, value] of Object.entries(fields)) {
    const [, head, inner, rest] = name.match(/^([^[]+)\[([^\]]*)\](.*)$/) ?? [];
    if (head === undefined) plain.push([name, value]);
    else groups.set(head, [...(groups.get(head) ?? []), [`${inner}${rest}`, value]]);
  }
  const inner = [...groups].map(([name, entries]) => [name, nested(Object.fromEntries(entries))]);
  return Object.fromEntries([...plain, ...inner]);
}
