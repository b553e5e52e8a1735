import { ExactNumber } from './value.ts';

export type Numeric = number | ExactNumber;

/** The value is sign × 0.digits × 10^exponent, and the digits neither start nor end with a zero. */
interface Decimal {
  readonly sign: number;
  readonly digits: string;
  readonly exponent: bigint;
}

export function isNumeric(value: unknown): value is Numeric {
  return (typeof value === 'number' && Number.isFinite(value)) || value instanceof ExactNumber;
}

function toDecimal(number: Numeric): Decimal {
  const [, minus, whole = '', fraction = '', power = '0'] =
    /^(-?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(number.toString()) ?? [];
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: '', exponent: 0n };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return {
    sign: minus ? -1 : 1,
    digits: all.slice(first, end),
    exponent: BigInt(power) + BigInt(whole.length - first),
  };
}

/** Negative, zero or positive, by exact value. */
export function compareNumbers(left: Numeric, right: Numeric): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  const [a, b] = [toDecimal(left), toDecimal(right)];
  if (a.sign !== b.sign) return a.sign - b.sign;
  if (a.exponent !== b.exponent) return a.exponent > b.exponent ? a.sign : -a.sign;
  if (a.digits === b.digits) return 0;
  return a.digits > b.digits ? a.sign : -a.sign;
}

export function isInteger(number: Numeric): boolean {
  const { digits, exponent } = toDecimal(number);
  return exponent >= digits.length;
}

/** The same text for every spelling of one number. */
export function numberKey(number: Numeric): string {
  const { sign, digits, exponent } = toDecimal(number);
  return `${sign}.${digits}e${exponent}`;
}

/** A plain number where that loses nothing. */
export function numberFromDigits(digits: string): Numeric {
  const exact = new ExactNumber(digits);
  const plain = Number(digits);
  if (/^-?\d+$/.test(digits)) return Number.isSafeInteger(plain) ? plain : exact;
  return Number.isFinite(plain) && compareNumbers(plain, exact) === 0 ? plain : exact;
}

/** Undefined unless the text is a number as JSON writes them. */
export function parseNumber(text: string): Numeric | undefined {
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? numberFromDigits(text) : undefined;
}
