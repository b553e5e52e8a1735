import { compare, literal } from '../../match/index.ts';
import { cut, showValue } from '../../match/show.ts';
import {
  compareNumbers,
  isInteger,
  isNumeric,
  type Numeric,
  numberFromDigits,
  numberKey,
} from '../../values/number.ts';
import type { Value } from '../../values/value.ts';
import type { SpecNode } from '../spec-node.ts';

/** A keyword that we check ourselves, since ajv would round. */
export interface Check {
  readonly rule: SpecNode;
  /** Reads like "must be at most 5". */
  readonly demand: string;
  holds(value: Value): boolean;
}

const BOUNDS: Record<string, [words: string, holds: (order: number) => boolean]> = {
  minimum: ['at least', (order) => order >= 0],
  maximum: ['at most', (order) => order <= 0],
  exclusiveMinimum: ['above', (order) => order > 0],
  exclusiveMaximum: ['below', (order) => order < 0],
};

export const EXACT_KEYWORDS = [...Object.keys(BOUNDS), 'multipleOf', 'enum', 'const'];

export function exactCheck(rule: SpecNode, schema: SpecNode): Check | undefined {
  if (rule.key === 'const') return choiceCheck(rule, [rule.value ?? null]);
  if (rule.key === 'enum') {
    return choiceCheck(
      rule,
      rule.items().map(({ value }) => value ?? null),
    );
  }
  // In OpenAPI 3.0 these are flags on "minimum" and "maximum".
  if (rule.key.startsWith('exclusive') && typeof rule.value === 'boolean') return undefined;
  const limit = rule.value;
  if (!isNumeric(limit)) throw rule.error(`"${rule.key}" must be a number.`);
  const strict = `exclusiveM${rule.key.slice(1)}`;
  const bound = BOUNDS[schema.get(strict).value === true ? strict : rule.key];
  if (bound) return numberCheck(rule, `${bound[0]} ${limit}`, (number) => bound[1](compareNumbers(number, limit)));
  if (compareNumbers(limit, 0) <= 0) throw rule.error('"multipleOf" must be above 0.');
  return numberCheck(rule, `a multiple of ${limit}`, (number) => isMultiple(number, limit));
}

/** For the formats int8 to uint64. */
export function integerFormatCheck(rule: SpecNode): Check | undefined {
  const [, unsigned, bits] = rule.text().match(/^(u?)int(8|16|32|64)$/) ?? [];
  if (!bits) return undefined;
  const span = 2n ** BigInt(bits);
  const start = unsigned ? 0n : -span / 2n;
  const [least, most] = [numberFromDigits(String(start)), numberFromDigits(String(start + span - 1n))];
  const fits = (number: Numeric): boolean =>
    isInteger(number) && compareNumbers(number, least) >= 0 && compareNumbers(number, most) <= 0;
  // APIs made from Protobuf send 64-bit integers as strings.
  const holds = (value: Value): boolean =>
    typeof value === 'string'
      ? /^-?\d+$/.test(value) && fits(numberFromDigits(value))
      : !isNumeric(value) || fits(value);
  return { rule, demand: `must fit in an ${rule.value}`, holds };
}

export function choiceCheck(rule: SpecNode, choices: readonly Value[]): Check {
  const patterns = choices.map(literal);
  return {
    rule,
    demand: `must be ${choices.length > 1 ? 'one of ' : ''}${cut(choices.map(showValue).join(', '))}`,
    holds: (value) => patterns.some((pattern) => compare(value, pattern, 'equals').ok),
  };
}

function numberCheck(rule: SpecNode, words: string, holds: (number: Numeric) => boolean): Check {
  return { rule, demand: `must be ${words}`, holds: (value) => !isNumeric(value) || holds(value) };
}

function isMultiple(number: Numeric, factor: Numeric): boolean {
  const [digits, power] = scaled(number);
  const [factorDigits, factorPower] = scaled(factor);
  if (digits === 0n) return true;
  // The digits end in no zero. And past 4 zeros for each of the factor's digits, more of them change nothing.
  const zeros = Math.min(power - factorPower, 4 * String(factorDigits).length);
  return zeros >= 0 && (digits * 10n ** BigInt(zeros)) % factorDigits === 0n;
}

/** The size of a number as digits × 10^power. */
function scaled(number: Numeric): [digits: bigint, power: number] {
  const [, digits = '', exponent] = numberKey(number).split(/[.e]/);
  return [BigInt(digits), Number(exponent) - digits.length];
}
