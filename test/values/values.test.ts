import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseForm } from '../../src/values/form.ts';
import { parseJson, stringifyJson } from '../../src/values/json.ts';
import { DEFAULT_VALUE_LIMITS, setValueLimits } from '../../src/values/limits.ts';
import { compareNumbers } from '../../src/values/number.ts';
import { toValue } from '../../src/values/to-value.ts';
import { ExactNumber } from '../../src/values/value.ts';
import { parseYaml } from '../../src/values/yaml.ts';

const nested = (depth: number, core: string) => '['.repeat(depth) + core + ']'.repeat(depth);

describe('JSON', () => {
  it.each([
    '9007199254740993',
    '[-9007199254740993,0.12345678901234567890123,1e400,1e-400,1000000000000000000000]',
    '{"__proto__":{"a":1}}',
    '{"__proto__":9007199254740993}',
    '{"isLosslessNumber":true,"value":"1","toJSON":2}',
    String.raw`["9007199254740993","\\",9007199254740993,"\"9007199254740993"]`,
  ])('keeps %s', (text) => expect(stringifyJson(parseJson(text))).toBe(text));

  it('keeps 50,000 levels', () => {
    const text = nested(50_000, '9007199254740993');
    expect(stringifyJson(parseJson(text))).toBe(text);
  });

  it('gives plain numbers where nothing is lost', () => {
    expect(parseJson('[9007199254740991, 1.50000000000000000, 1e100]')).toEqual([9007199254740991, 1.5, 1e100]);
  });

  it('lets the last of two equal keys win, on both paths', () => {
    expect(parseJson('{"a":1,"a":2}')).toEqual({ a: 2 });
    expect(parseJson('{"a":9007199254740993,"a":2}')).toEqual({ a: 2 });
  });

  it.each(['', '{oops', '09007199254740993', '{9007199254740993:1}'])('refuses %j', (text) => {
    expect(() => parseJson(text)).toThrow(SyntaxError);
  });

  it('writes what JSON.stringify writes, and reads it back', () => {
    const property = fc.property(fc.jsonValue(), fc.nat(3), (value, indentation) => {
      const text = JSON.stringify(value, undefined, indentation);
      expect(stringifyJson(value, indentation)).toBe(text);
      expect(stringifyJson(parseJson(text), indentation)).toBe(text);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('writes bigint, Date and undefined, and refuses a cycle', () => {
    const shared = [undefined];
    expect(stringifyJson({ a: 2n ** 64n, b: new Date(0), c: undefined, d: shared, e: shared })).toBe(
      '{"a":18446744073709551616,"b":"1970-01-01T00:00:00.000Z","d":[null],"e":[null]}',
    );
    const cycle: unknown[] = [];
    cycle.push(cycle);
    expect(() => stringifyJson(cycle)).toThrow('contains itself');
  });
});

it('orders numbers as integer arithmetic does', () => {
  const decimal = fc.tuple(fc.oneof(fc.bigInt(), fc.bigInt(-20n, 20n)), fc.integer({ min: -3, max: 3 }));
  const exact = ([digits, power]: [bigint, number]) => new ExactNumber(`${digits}e${power}`);
  const scaled = ([digits, power]: [bigint, number]) => digits * 10n ** BigInt(power + 3);
  const property = fc.property(decimal, decimal, (a, b) => {
    return Math.sign(compareNumbers(exact(a), exact(b))) === Math.sign(Number(scaled(a) - scaled(b)));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

describe('toValue', () => {
  it('converts what code holds', () => {
    const held = {
      n: 5n,
      d: new Date(0),
      b: Buffer.from('hi'),
      m: new Map([['k', new Set([1])]]),
      u: undefined,
      x: NaN,
    };
    expect(toValue(held)).toStrictEqual({ n: 5, d: '1970-01-01T00:00:00.000Z', b: 'aGk=', m: { k: [1] }, x: 'NaN' });
  });

  it('refuses what has no meaning in JSON', () => {
    expect(() => toValue({ a: [Promise.resolve()] })).toThrow('$.a[0] is a Promise');
    expect(() => toValue(() => 1)).toThrow('a function');
    expect(() => toValue(new Date('x'))).toThrow('invalid Date');
  });

  it('has a nesting limit that can be raised', () => {
    expect(toValue(parseJson(nested(500, '1')))).toBeInstanceOf(Array);
    const deep = parseJson(nested(501, '1'));
    expect(() => toValue(deep)).toThrow('more than 500 levels');
    setValueLimits({ ...DEFAULT_VALUE_LIMITS, nesting: 501 });
    try {
      expect(toValue(deep)).toBeInstanceOf(Array);
    } finally {
      setValueLimits(DEFAULT_VALUE_LIMITS);
    }
  });
});

describe('YAML', () => {
  it('keeps digits, and text that looks like something else', () => {
    expect(stringifyJson(parseYaml('[9007199254740993, +.12345678901234567891, 5., 0x1F, "7", no, 2024-01-31]'))).toBe(
      '[9007199254740993,0.12345678901234567891,5,31,"7","no","2024-01-31"]',
    );
    expect(stringifyJson(parseYaml('__proto__: 1\n1.10: a'))).toBe('{"__proto__":1,"1.10":"a"}');
  });

  it('follows aliases and merges', () => {
    expect(parseYaml('a: &a {x: 1.5}\nb: {<<: *a, y: 2}')).toEqual({ a: { x: 1.5 }, b: { x: 1.5, y: 2 } });
  });

  it('refuses runaway aliases', () => {
    const levels = Array.from({ length: 9 }, (_, n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`)}]`);
    expect(() => parseYaml(['k0: &k0 x', ...levels].join('\n'))).toThrow('limits.yaml_aliases');
  });

  it.each(['a: 1\na: 2', 'a: !odd 1', 'a: [', 'a: 1\n---\nb: 2', '&a [*a]', nested(600, '1')])(
    'refuses case %#',
    (text) => {
      expect(() => parseYaml(text)).toThrow(expect.objectContaining({ name: 'ColdframeError' }));
    },
  );
});

it('reads a form', () => {
  expect(parseForm('a=1&b=x+%26y&a=2&a=3')).toEqual({ a: ['1', '2', '3'], b: 'x &y' });
});
