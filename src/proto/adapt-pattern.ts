import type { Field, Type } from 'protobufjs';
import {
  arrayPattern,
  type CheckPattern,
  checkPattern,
  compare,
  describePattern,
  literal,
  type Mode,
  type ObjectPattern,
  objectPattern,
  type Pattern,
} from '../match/index.ts';
import { parseNumber } from '../values/number.ts';
import type { Path } from '../values/path.ts';
import { typeUrl } from './check-value.ts';
import { canonicalLeaf, defaultOf, isLong } from './scalars.ts';
import { describeShape, fieldNamed, keyOf, misfit, type Shape, shapeInAny, shapeOfField, unknownAny } from './shape.ts';

const UNSET = checkPattern('nothing', (actual) => actual === undefined);

/** Respells a pattern the way that decoded messages are spelt, and refuses one that no message could match. */
export function adaptPattern(shape: Shape, pattern: Pattern, mode: Mode, path: Path): Pattern {
  const isSearch = mode.startsWith('contains');
  if (isSearch && shape.kind === 'list' && pattern.kind !== 'array') return adapt(shape.item, pattern, 'matches', path);
  // A part of a text need not be a valid value by itself.
  const isPartOfText = mode === 'contains' && pattern.kind === 'literal' && typeof pattern.value === 'string';
  return isPartOfText && shape.kind === 'scalar' ? pattern : adapt(shape, pattern, mode, path);
}

/** As `adaptPattern`, for the whole of one field. */
export function adaptFieldPattern(field: Field, pattern: Pattern, otherwise: () => Pattern): Pattern {
  const fallback = defaultOf(field);
  const isNull = pattern.kind === 'literal' && pattern.value === null && shapeOfField(field).kind !== 'json';
  if (isNull) return fallback === undefined ? UNSET : literal(fallback);
  if (pattern.kind !== 'check' || fallback === undefined || pattern.test(undefined) !== true) return otherwise();
  // On the wire, a field at its default is an absent one.
  const isDefault = literal(fallback);
  return checkPattern(
    pattern.description,
    (it) => compare(it, isDefault, 'equals').ok || pattern.test(it),
    pattern.capture,
  );
}

function adapt(shape: Shape, pattern: Pattern, mode: Mode, path: Path): Pattern {
  if (shape.kind === 'json') return pattern;
  if (pattern.kind === 'check') return isLong(shape) ? alsoAsNumber(pattern) : pattern;
  if (shape.kind === 'scalar' || shape.kind === 'enum') {
    if (pattern.kind === 'literal') return literal(canonicalLeaf(shape, pattern.value, path));
    if (pattern.kind === 'text') return pattern;
  } else if (shape.kind === 'list') {
    const itemMode = mode.startsWith('contains') ? 'matches' : mode;
    if (pattern.kind === 'array') {
      return arrayPattern(pattern.items.map((item, index) => adapt(shape.item, item, itemMode, [...path, index])));
    }
  } else if (pattern.kind === 'object') {
    if (shape.kind === 'message') return objectPattern(adaptFields(shape.type, pattern.fields, mode, path));
    if (shape.kind === 'any') return adaptAny(shape.type, pattern, mode, path);
    return objectPattern(
      [...pattern.fields].map(([key, item]) => [key, adapt(shape.item, item, mode, [...path, key])]),
    );
  }
  throw misfit(path, `${describePattern(pattern)} is not ${describeShape(shape)}.`);
}

function adaptFields(type: Type, written: ObjectPattern['fields'], mode: Mode, path: Path): Map<string, Pattern> {
  const fields = new Map<string, Pattern>();
  for (const [key, pattern] of written) {
    const field = fieldNamed(type, key, path);
    if (fields.has(keyOf(field))) throw misfit(path, `the field "${key}" is expected twice, in two spellings.`);
    const adapted = adaptFieldPattern(field, pattern, () => adapt(shapeOfField(field), pattern, mode, [...path, key]));
    fields.set(keyOf(field), adapted);
  }
  if (mode !== 'equals' && mode !== 'contains exactly') return fields;
  // A field at its default is no extra key.
  for (const field of type.fieldsArray) {
    const fallback = defaultOf(field);
    if (fallback !== undefined && !fields.has(keyOf(field))) fields.set(keyOf(field), literal(fallback));
  }
  return fields;
}

function adaptAny(any: Type, pattern: ObjectPattern, mode: Mode, path: Path): Pattern {
  const fields = new Map(pattern.fields);
  const named = fields.get('@type');
  if (fields.size === 0 || (fields.size === 1 && named && named.kind !== 'literal')) return pattern;
  if (named?.kind !== 'literal' || typeof named.value !== 'string') {
    throw misfit(path, 'name the message type under "@type", so that the other fields can be checked.');
  }
  const shape = shapeInAny(any, named.value);
  if (!shape) throw unknownAny(any, named.value, path);
  const url = ['@type', literal(typeUrl(named.value))] as const;
  fields.delete('@type');
  if (shape.kind === 'message') return objectPattern([url, ...adaptFields(shape.type, fields, mode, path)]);
  if ([...fields.keys()].some((key) => key !== 'value'))
    throw misfit(path, `${named.value} goes under the one key "value".`);
  return objectPattern([
    url,
    ...[...fields].map(([key, it]) => [key, adapt(shape, it, mode, [...path, key])] as const),
  ]);
}

/** A 64-bit integer is a string in JSON, yet `{{above 5}}` should read it. */
function alsoAsNumber({ description, test, capture }: CheckPattern): Pattern {
  return checkPattern(
    description,
    (it) => test(it) === true || (typeof it === 'string' && test(parseNumber(it))),
    capture,
  );
}
