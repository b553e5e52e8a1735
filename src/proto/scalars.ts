import protobuf, { type Field } from 'protobufjs';
import protojson from 'protobufjs/ext/protojson.js';
import { messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { showValue } from '../match/index.ts';
import { isInteger, isNumeric, type Numeric, numberKey, parseNumber } from '../values/number.ts';
import type { Path } from '../values/path.ts';
import type { Value } from '../values/value.ts';
import { nameOf } from './root.ts';
import { describeShape, misfit, type Shape, shapeOfField } from './shape.ts';

type Scalar = Extract<Shape, { kind: 'scalar' }>;
type Enumeration = Extract<Shape, { kind: 'enum' }>;

const FORMS: Readonly<Record<string, string>> = {
  Timestamp: ' Write it like "2030-01-31T12:00:00Z".',
  Duration: ' Write it like "1.5s".',
  FieldMask: ' Write it like "name,homeAddress.city".',
  bytes: ' Write bytes as base64.',
};
const LARGEST_FLOAT = 3.4028234663852886e38;
const BASE64 = /^(?:[\w+/-]{2,}={0,2})?$/;

export function isLong(shape: Shape): boolean {
  return shape.kind === 'scalar' && shape.name.endsWith('64');
}

/** The one spelling in which this value comes out of a decoded message. Refuses what the type cannot hold. */
export function canonicalLeaf(shape: Scalar | Enumeration, value: Value, path: Path): Value {
  if (shape.kind === 'enum') return canonicalEnum(shape, value, path);
  try {
    const message = protojson.fromJson(shape.type, toLibrary(shape, value));
    return shorten(shape, protojson.toJson(shape.type, message));
  } catch (error) {
    if (!/out of range/.test(messageOf(error))) throw wrongType(shape, value, path);
    throw misfit(path, `${showValue(value)} is out of range for the type ${shape.name}.`);
  }
}

export function wrongType(shape: Shape, value: Value, path: Path): Error {
  const form = (shape.kind === 'scalar' && FORMS[shape.name]) || '';
  return misfit(path, `${showValue(value)} is not ${describeShape(shape)}.${form}`);
}

/** protobufjs would take a number through a double, and lose digits. */
function toLibrary({ name }: Scalar, value: Value): unknown {
  if (name === 'bytes' && !BASE64.test(String(value))) throw new TypeError('not base64');
  const number = typeof value === 'string' ? parseNumber(value) : value;
  if (!isNumeric(number)) return value;
  if (/\d$/.test(name)) return integerDigits(number);
  const double = Number(number.toString());
  // Other languages print the largest float as 3.4028235e38, which protobufjs finds just too large.
  if (name === 'float' && Math.abs(Math.fround(double)) === LARGEST_FLOAT) return Math.fround(double);
  return typeof value === 'string' ? value : double;
}

function integerDigits(number: Numeric): string {
  if (!isInteger(number)) throw new TypeError('not an integer');
  const [sign, digits = '', length] = numberKey(number).split(/[.e]/);
  if (Number(length) > 20) throw new RangeError('out of range');
  return (sign === '-1' ? '-' : '') + (digits.padEnd(Number(length), '0') || '0');
}

function canonicalEnum(shape: Enumeration, value: Value, path: Path): Value {
  const { values, valuesById } = shape.type;
  if (typeof value === 'number' && (value | 0) === value) return valuesById[value] ?? value;
  if (typeof value !== 'string') throw wrongType(shape, value, path);
  // An alias comes out under the first name of its number.
  if (Object.hasOwn(values, value)) return valuesById[values[value] ?? 0] ?? value;
  const prefixed = Object.keys(values).find((name) => name.endsWith(`_${value.toUpperCase()}`));
  const hint = suggest(prefixed ?? value, Object.keys(values));
  throw misfit(path, `the enum ${nameOf(shape.type)} has no value "${value}". ${hint}`);
}

/** A float reads 0.1, as it was written, and not 0.10000000149011612. */
export function shorten(shape: Shape, value: Value): Value {
  if (shape.kind !== 'scalar' || shape.name !== 'float' || typeof value !== 'number') return value;
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value) && Math.abs(short) <= LARGEST_FLOAT) return short;
  }
  return value;
}

/** What a field that was not sent stands for. Undefined for one that can tell "unset" from its default. */
export function defaultOf(field: Field): Value | undefined {
  if (field.declaringField) return undefined;
  if (field.map) return {};
  if (field.repeated) return [];
  if (field.hasPresence || field.resolvedType instanceof protobuf.Type) return undefined;
  const shape = shapeOfField(field);
  if (shape.kind === 'enum') return shape.type.valuesById[0] ?? 0;
  if (shape.kind !== 'scalar') return null;
  if (shape.name === 'string' || shape.name === 'bytes') return '';
  return shape.name === 'bool' ? false : isLong(shape) ? '0' : 0;
}
