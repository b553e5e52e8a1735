import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { compareNumbers, isInteger, isNumeric, type Numeric, parseNumber } from '../values/number.ts';
import { isValueArray, isValueObject, type Value } from '../values/value.ts';
import type { Scope } from './scope.ts';

export interface Expectation {
  readonly test: (actual: Value | undefined) => boolean;
  /** Inside text, the value reaches exactly as far as this regular expression. */
  readonly shape?: string;
  /** Inside text, what the characters stand for. They stand for themselves by default. */
  readonly fromText?: (text: string) => Value | undefined;
  readonly regExp?: RegExp;
  readonly neverText?: boolean;
}

const UUID = '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}';
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;
const TIMESTAMP = String.raw`\d{4}-\d\d-\d\d[T ]${TIME}:(?:[0-5]\d|60)(?:\.\d+)?(?:Z|[+-]\d\d(?::?[0-5]\d)?)?`;
const NUMBER_IN_TEXT = {
  shape: String.raw`-?\d+(?:\.\d+)?(?:e[+-]?\d+)?`,
  fromText: (text: string) => parseNumber(text.replace(/^(-?)0+(?=\d)/, '$1')),
};

function textOfShape(shape: string, isValid: (text: string) => boolean = () => true): Expectation {
  const whole = new RegExp(`^${shape}$`, 'i');
  return { shape, test: (actual) => typeof actual === 'string' && whole.test(actual) && isValid(actual) };
}

function startsWithRealDate(text: string): boolean {
  const day = text.slice(0, 10);
  return new Date(day).toJSON()?.startsWith(day) ?? false;
}

const TYPES = new Map<string, Expectation>([
  ['string', { test: (actual) => typeof actual === 'string' }],
  ['number', { ...NUMBER_IN_TEXT, test: isNumeric }],
  ['integer', { ...NUMBER_IN_TEXT, shape: String.raw`-?\d+`, test: (it) => isNumeric(it) && isInteger(it) }],
  ['boolean', { shape: 'true|false', fromText: (it) => /^t/i.test(it), test: (it) => typeof it === 'boolean' }],
  ['array', { neverText: true, test: isValueArray }],
  ['object', { neverText: true, test: isValueObject }],
  ['uuid', textOfShape(UUID)],
  ['timestamp', textOfShape(TIMESTAMP, startsWithRealDate)],
]);

function any(type: string): Expectation {
  if (type === '') return { test: (actual) => actual !== undefined };
  const expectation = TYPES.get(type);
  if (expectation) return expectation;
  throw new ColdframeError(`Unknown type "${type}" in {{any ${type}}}. ${suggest(type, TYPES.keys())}`);
}

function matching(source: string): Expectation {
  const regExp = compileRegExp(source);
  return { regExp, test: (actual) => typeof actual === 'string' && regExp.test(actual) };
}

function compileRegExp(source: string): RegExp {
  try {
    // Unicode mode refuses common habits such as "\-", so it is used only where the expression needs it.
    return new RegExp(source, /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source) ? 'u' : '');
  } catch (error) {
    throw new ColdframeError(`{{matching ${source}}} cannot be used. ${messageOf(error)}`);
  }
}

function containing(argument: string): Expectation {
  const text = argument.replace(/^"(.+)"$/, '$1');
  return { test: (actual) => typeof actual === 'string' && actual.includes(text) };
}

function numberArgument(keyword: string, argument: string, scope: Scope): Numeric {
  const number = parseNumber(argument) ?? (/^[\p{L}_]/u.test(argument) ? scope.get(argument) : undefined);
  if (isNumeric(number)) return number;
  throw new ColdframeError(`{{${keyword} ${argument}}} needs a number, or the name of a variable that holds one.`);
}

function beyond(bound: Numeric, direction: 1 | -1): Expectation {
  return { ...NUMBER_IN_TEXT, test: (actual) => isNumeric(actual) && compareNumbers(actual, bound) * direction > 0 };
}

function length(argument: string, scope: Scope): Expectation {
  const wanted = Number(numberArgument('length', argument, scope).toString());
  if (!Number.isInteger(wanted) || wanted < 0) {
    throw new ColdframeError(`{{length ${argument}}} needs a whole number, 0 or more.`);
  }
  return { test: (actual) => (typeof actual === 'string' || isValueArray(actual)) && [...actual].length === wanted };
}

const WITH_ARGUMENT = new Map<string, (argument: string, scope: Scope) => Expectation>([
  ['matching', matching],
  ['containing', containing],
  ['above', (argument, scope) => beyond(numberArgument('above', argument, scope), 1)],
  ['below', (argument, scope) => beyond(numberArgument('below', argument, scope), -1)],
  ['length', length],
]);

export const EXPECTATION_KEYWORDS = ['any', ...WITH_ARGUMENT.keys()];

/** Undefined when the words are no expectation. */
export function parseExpectation(keyword: string, argument: string, scope: Scope): Expectation | undefined {
  if (keyword === 'any') return any(argument);
  if (argument !== '') return WITH_ARGUMENT.get(keyword)?.(argument, scope);
  if (keyword === 'absent') return { neverText: true, test: (actual) => actual === undefined };
  if (keyword === 'null') return { shape: 'null', fromText: () => null, test: (actual) => actual === null };
  return undefined;
}
