import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  arrayPattern,
  checkPattern,
  compare,
  compilePattern,
  fillText,
  literal,
  type Mode,
  objectPattern,
  parsePattern,
  Scope,
  textPattern,
} from '../../src/match/index.ts';
import { parseJson, stringifyJson } from '../../src/values/json.ts';
import type { Value } from '../../src/values/value.ts';
import { scopeWith } from './scope-with.ts';

const options = { seed: 20, numRuns: 500 };
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Tries every assignment. */
function canAssign<T, U>(wanted: T[], pool: U[], fits: (want: T, have: U) => boolean): boolean {
  const [first, ...rest] = wanted;
  if (first === undefined) return true;
  return pool.some((have, at) => fits(first, have) && canAssign(rest, pool.toSpliced(at, 1), fits));
}

function oracle(actual: unknown, expected: unknown, mode: Mode): boolean {
  if (expected === '{{any}}') return actual !== undefined;
  if (expected === '{{absent}}') return actual === undefined;
  if (expected === '{{any number}}') return typeof actual === 'number';
  if (Array.isArray(expected)) {
    if (!Array.isArray(actual) || (mode !== 'contains' && actual.length !== expected.length)) return false;
    if (mode.startsWith('contains')) return canAssign(expected, actual, (want, have) => oracle(have, want, 'matches'));
    return expected.every((item, at) => oracle(actual[at], item, mode));
  }
  if (!isObject(expected)) return actual === expected;
  if (!isObject(actual)) return false;
  const isStrict = mode === 'equals' || mode === 'contains exactly';
  if (isStrict && Object.keys(actual).some((key) => !(key in expected))) return false;
  return Object.keys(expected).every((key) => oracle(actual[key], expected[key], mode));
}

describe('the comparison', () => {
  const lists = (...leaves: Value[]) => {
    const leaf = fc.constantFrom(...leaves);
    const fields = fc.dictionary(fc.constantFrom('a', 'b'), fc.oneof(leaf, fc.array(leaf, { maxLength: 2 })), {
      maxKeys: 2,
    });
    const list = fc.array(fc.oneof(leaf, fields), { maxLength: 3 });
    return fc.oneof(list, fc.record({ a: list }));
  };

  it.each(['matches', 'equals', 'contains', 'contains exactly'] as const)('agrees with a naive oracle: %s', (mode) => {
    const outcomes = { true: 0, false: 0 };
    const expectations = lists(1, '1', null, '{{any}}', '{{any number}}', '{{absent}}');
    const property = fc.property(lists(1, 2, '1', null), expectations, (data, expected) => {
      const actual = Array.isArray(data) && !Array.isArray(expected) ? { a: data } : data;
      const { ok } = compare(actual, compilePattern(expected, new Scope()), mode);
      outcomes[`${ok}`]++;
      return ok === oracle(actual, expected, mode);
    });
    fc.assert(property, { ...options, numRuns: 2000 });
    expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(50);
  });

  it('finds an assignment whenever one exists', () => {
    const elements = [0, 1, 2, 3, 4, 5];
    const property = fc.property(
      fc.array(fc.subarray(elements, { minLength: 1, maxLength: 3 }), { minLength: 4, maxLength: 7 }),
      (sets) => {
        const checks = sets.map((set, at) =>
          checkPattern('in the set', (actual) => set.includes(Number(actual)), `c${at}`),
        );
        const { ok, captures } = compare(elements, arrayPattern(checks), 'contains');
        expect(ok).toBe(canAssign(sets, elements, (set, element) => set.includes(element)));
        expect(new Set(Object.values(captures)).size).toBe(ok ? sets.length : 0);
      },
    );
    fc.assert(property, options);
  });

  it.each<[string, boolean, (n: number) => Value, (n: number) => Value]>([
    ['distinct', true, (n) => n, (n) => n],
    [
      'distinct only in two fields together',
      true,
      (n) => [n % 100, Math.floor(n / 100)],
      (n) => [n % 100, Math.floor(n / 100)],
    ],
    ['all equal', true, () => 1, () => 1],
    ['all missing', false, (n) => n, (n) => -1 - n],
    ['equal, with half missing', false, (n) => n % 2, () => 1],
  ])('takes a linear number of comparisons for 10,000 unordered elements: %s', (_, ok, have, want) => {
    const size = 10_000;
    let comparisons = 0;
    const counter = checkPattern('counted', () => ++comparisons > 0);
    const actual = Array.from({ length: size }, (_, n) => ({ id: have((n * 7919) % size) }));
    const items = actual.map((_, n) => objectPattern(Object.entries({ counter, id: literal(want(n)) })));
    expect(compare(actual, arrayPattern(items), 'contains exactly').ok).toBe(ok);
    expect(comparisons).toBeGreaterThanOrEqual(size);
    expect(comparisons).toBeLessThan(10 * size);
  });
});

describe('placeholders', () => {
  const awkward = fc.constantFrom(
    '{{',
    '}}',
    '{',
    '{{v}}',
    '"',
    '\\',
    '%',
    '%2F',
    '+',
    '&',
    '&amp;',
    '<',
    '/',
    '?',
    '#',
    '\n',
    '$&',
  );
  const text = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'grapheme', maxLength: 2 })) });

  it('give back any escaped text', () => {
    const property = fc.property(text, fc.constantFrom('text', 'json', 'url', 'xml', 'form'), (plain, context) => {
      expect(fillText(plain.replaceAll('{{', '{{{{'), new Scope(), context)).toBe(plain);
    });
    fc.assert(property, options);
  });

  it('keep any value as data in JSON, and match what they filled', () => {
    const template = '{"bare": {{v}}, "whole": "{{v}}", "<{{t}}": "<{{t}}>"}';
    const property = fc.property(fc.jsonValue(), text, (v, t) => {
      const scope = scopeWith({ v, t });
      const sent = parseJson(fillText(template, scope, 'json'));
      expect(stringifyJson(sent)).toBe(JSON.stringify({ bare: v, whole: v, [`<${t}`]: `<${t}>` }));
      expect(compare(sent, parsePattern(template, 'json', scope), 'equals').differences).toEqual([]);
    });
    fc.assert(property, options);
  });

  it.each([
    ['url', '/a/x{{v}}/b?q=x{{v}}&r=1'],
    ['xml', '<a b="x{{v}}">x{{v}}</a>'],
    ['text', '[{{v}}]'],
  ] as const)('capture from %s the text that was filled in', (context, template) => {
    const property = fc.property(text.filter(Boolean), (v) => {
      const scope = scopeWith({ v });
      const sent = fillText(template, scope, context);
      expect(compare(sent, textPattern(template, scope, context), 'matches').ok).toBe(true);
      const capturing = textPattern(template.replaceAll('{{v}}', '{{any as v}}'), scope, context);
      expect(compare(sent, capturing, 'matches').captures).toEqual({ v });
    });
    fc.assert(property, options);
  });

  it('compile or give a ColdframeError, whatever is written', () => {
    const word = fc.constantFrom(
      '{{',
      '}}',
      'any',
      ' as ',
      'matching ',
      'now',
      'above ',
      'v',
      '.',
      '[',
      ']',
      ' ',
      '1',
      ': ',
    );
    const written = fc.string({ unit: fc.oneof(word, word, awkward) });
    const property = fc.property(written, fc.constantFrom('json', 'yaml', 'text', 'xml', 'form'), (source, format) => {
      try {
        return Boolean(parsePattern(source, format, scopeWith({ v: 1 })).kind);
      } catch (error) {
        return (error as Error).name === 'ColdframeError';
      }
    });
    fc.assert(property, options);
  });
});
