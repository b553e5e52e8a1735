import { describe, expect, it } from 'vitest';
import {
  checkPattern,
  compare,
  compilePattern,
  describePattern,
  formatDifferences,
  literal,
  type Mode,
  mapPattern,
  nearestMatch,
  parsePattern,
} from '../../src/match/index.ts';
import { parseForm } from '../../src/values/form.ts';
import { parseJson } from '../../src/values/json.ts';
import { scopeWith } from './scope-with.ts';

const scope = scopeWith({ n: 5, raw: '{{any}}', odd: 'a&b' });
const run = (actual: string, mode: Mode, expected: string) =>
  compare(parseJson(actual), parsePattern(expected, 'json', scope), mode);

it.each<[Mode, string, string, ...string[]]>([
  ['matches', '{"a":{"b":1}}', '{"a":{"b":1,"c":2},"d":3}', '{"a":{"b":2}}', '{"a":{}}', '[]'],
  ['matches', '[1,2]', '[1,2]', '[2,1]', '[1,2,3]', '[1]'],
  ['matches', '{}', '{"a":1}', '[]', 'null', '9007199254740993'],
  ['equals', '[{"a":{"b":1}}]', '[{"a":{"b":1}}]', '[{"a":{"b":1,"c":2}}]'],
  ['matches', '[1.0, 1e3, 0]', '[1, 1000, -0]', '["1", 1000, 0]', '[1, 1000, false]'],
  ['matches', '9007199254740993', '9007199254740993.00', '9007199254740992', '"9007199254740993"'],
  ['matches', '{"__proto__":{}}', '{"__proto__":{}}', '{}'],
  ['matches', '{"toString":{{any}}}', '{"toString":null}', '{}'],
  ['equals', '{"a":{{absent}}}', '{}', '{"a":null}'],
  ['matches', '{"a":{{null}}}', '{"a":null}', '{}', '{"a":"null"}'],
  ['matches', '["{{n}}", {{raw}}, "{{{{"]', '[5,"{{any}}","{{"]', '["5","{{any}}","{{"]', '[5,"x","{{"]'],
  ['matches', '{{any string}}', '""', '1'],
  ['matches', '{{any number}}', '1e400', '"1"'],
  ['matches', '{{any integer}}', '1.0', '1.5', '9007199254740993.5'],
  ['matches', '{{any boolean}}', 'false', '0'],
  ['matches', '{{any array}}', '[]', '{}'],
  ['matches', '{{any object}}', '{}', '[]', 'null', '9007199254740993'],
  ['matches', '{{any uuid}}', '"0E8E6F3A-1b2c-4d5e-8f90-123456789abc"', '"0e8e6f3a-1b2c-4d5e-8f90-123456789abcd"'],
  ['matches', '{{any timestamp}}', '"2024-02-29T10:00:00.123456+01:00"', '"2023-02-29T10:00:00Z"', '"2024-01-01"'],
  ['matches', String.raw`"{{matching ^R-\d+$}}"`, '"R-12"', '"R-12x"'],
  ['matches', String.raw`{"a":{{matching ^\d{3}}}}`, '{"a":"123"}', '{"a":"12"}', '{"a":123}'],
  ['matches', String.raw`"{{matching ^"[}]\}\p{L}}}"`, String.raw`"\"}}é"`, '"}}é"'],
  ['matches', '{{containing "known as Bo"}}', '"is known as Bob"', '"known"'],
  ['matches', '{{above 9007199254740992}}', '9007199254740993', '9007199254740992'],
  ['matches', '{{below n}}', '4.9', '5', '"4"'],
  ['matches', '[{{length 2}},{{length 1}}]', '[[1,2],"🥒"]', '[[1],"a"]', '[[1,2],{"length":1}]'],
  ['contains', '[{"a":1},{"a":1,"b":2}]', '[{"a":1,"b":2},0,{"a":1}]', '[{"a":1,"b":2}]'],
  ['contains', '[{{any}},{{above 1}},2]', '[2,3,1]', '[2,1,1]'],
  ['contains', '[[1,2]]', '[0,[1,2]]', '[[2,1]]'],
  ['contains', '{"a":1}', '[{"a":1,"b":2}]', '[]'],
  ['contains', '{"a":[2],"s":"paid"}', '{"a":[1,2],"s":"paid"}', '{"a":[1,2],"s":"unpaid"}'],
  ['contains', '"b {{any integer}}"', '"a b 1 c"', '"a b c"', '"b 1.5"'],
  ['contains', '"paid"', '"unpaid"', '"pad"', '["unpaid"]'],
  ['contains exactly', '[1,1,{"a":1}]', '[{"a":1,"b":2},1,1]', '[{"a":1},1]', '[{"a":1},1,1,1]'],
  ['contains exactly', '{"a":[]}', '{"a":[]}', '{"a":[1]}', '{"a":[],"b":1}'],
  ['matches', '[{{any as x}},{{any as x}}]', '[1,1]', '[1,2]'],
])('%s %s', (mode, expected, passing, ...failing) => {
  expect(run(passing, mode, expected).differences).toEqual([]);
  expect(failing.filter((actual) => run(actual, mode, expected).ok)).toEqual([]);
});

it.each([
  ['{{any strng}}', 'Did you mean "string"?'],
  ['{{abvoe 5}}', 'Did you mean "above"?'],
  ['{{absnet}}', 'Did you mean "absent"?'],
  ['{{above odd}}', 'needs a number'],
  ['{{length -1}}', 'whole number'],
  ['{{matching (}}', 'cannot be used'],
  ['{{uuid}}', '{{any uuid}}'],
  ['{{absent as x}}', 'nothing to capture'],
  ['"a {{absent}}"', 'inside text'],
  ['{"{{any}}":1}', 'in a key'],
  ['{"a":1,"b":{"a":1},"a":2}', '"a" is expected twice'],
  ['{"{{n}}":1,"{{n}}":2}', '"{{n}}" is expected twice'],
  ['{"a":{{any}},}', /not valid JSON.*\n {2}\{"a":\{\{any\}\},\}$/],
])('refuses to compile %s', (text, message) => expect(() => parsePattern(text, 'json', scope)).toThrow(message));

it('captures only on full success, from the element that was paired in the end', () => {
  expect(run('[2,1]', 'contains', '[{{any as x}},2]').captures).toEqual({ x: 1 });
  expect(run('[2,1]', 'matches', '[{{any as x}},2]').captures).toEqual({});
});

describe('other formats', () => {
  it('reads YAML', () => {
    const pattern = parsePattern('id: 9007199254740993\nc: [{{matching ^a: #\\d{3}}}, "{{n}}"]', 'yaml', scope);
    expect(compare(parseJson('{"id":9007199254740993,"c":["a: #123",5]}'), pattern, 'equals').ok).toBe(true);
    expect(compare(parseJson('{"id":9007199254740992,"c":["a: #12",5]}'), pattern, 'equals').differences).toHaveLength(
      2,
    );
  });

  it('reads forms', () => {
    const pattern = parsePattern('a={{odd}}&n={{n}}\nc={{above 1 as c}}', 'form', scope);
    expect(compare(parseForm('c=2&n=5&a=a%26b'), pattern, 'equals').captures).toEqual({ c: 2 });
    expect(compare(parseForm('c=1&n=5&a=a%26b'), pattern, 'equals').ok).toBe(false);
  });

  it('reads XML', () => {
    const pattern = parsePattern('<r>\n  <a>{{odd}}</a>\n  <b>{{any as b}}</b>\n</r>', 'xml', scope);
    expect(compare('<r><a>a&#38;b</a><b>&lt;</b></r>\n', pattern, 'matches').captures).toEqual({ b: '<' });
    expect(compare('<r><a>a&amp;b</a><b>1</b><b>2</b></r>', pattern, 'matches').ok).toBe(false);
  });
});

describe('patterns in code', () => {
  it('takes bigint, Date, RegExp and patterns', () => {
    const pattern = compilePattern([5n, new Date(0), /a/g, literal('{{any}}'), { kind: 'literal' }], scope);
    const actual = [5, '1970-01-01T00:00:00.000Z', 'a', '{{any}}', { kind: 'literal' }];
    expect([compare(actual, pattern, 'equals').ok, compare(actual, pattern, 'equals').ok]).toEqual([true, true]);
    expect(compare([6, '', 'b', 'x', {}], pattern, 'equals').differences).toHaveLength(5);
  });

  it('refuses what would check nothing', () => {
    expect(() => compilePattern({ a: [undefined] }, scope)).toThrow('$.a[0] is undefined');
    expect(() => compilePattern(Promise.resolve(1), scope)).toThrow('await');
    expect(() => compare(1, literal(1), 'equal' as Mode)).toThrow('Did you mean "equals"?');
    expect(compare(1, checkPattern('later', (async () => false) as never), 'matches').ok).toBe(false);
  });

  it('can be transformed', () => {
    const pattern = mapPattern(compilePattern({ a: [1], b: 1 }, scope), (node, path) =>
      node.kind === 'literal' && path[0] === 'a' ? checkPattern('one', (actual) => actual === '1') : node,
    );
    expect(describePattern(pattern)).toBe('{"a":[one],"b":1}');
    expect(compare({ a: ['1'], b: 1 }, pattern, 'equals').ok).toBe(true);
  });

  it('limits the nesting of a pattern, and compares an actual value of any depth', () => {
    const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
    expect(run(nested(500), 'contains', nested(500)).ok).toBe(true);
    expect(() => parsePattern(nested(50_000), 'json', scope)).toThrow('more than 500 levels');
    expect(formatDifferences(run(nested(50_000), 'matches', '[1]'))).toMatch(/^\$\[0\]: expected 1, got \[+… \(cut\)$/);
  });
});

describe('a failure', () => {
  it('lists each path with both values', () => {
    const comparison = run(
      '{"id":9007199254740993,"rideID":1,"a b":[1,2]}',
      'equals',
      '{"id":"x","rideId":{{any}},"a b":[1]}',
    );
    expect(formatDifferences(comparison).split('\n')).toEqual([
      '$.id: expected "x", got 9007199254740993',
      '$.rideId: expected {{any}}, got nothing (there is a key "rideID")',
      '$["a b"]: expected [1], got [1,2] (its length is 2, not 1)',
      '$.rideID: expected nothing, got 1',
    ]);
  });

  it('shows the nearest element', () => {
    expect(
      formatDifferences(run('[7,{"id":1,"s":"x"},{"id":2,"s":"open"}]', 'contains', '[{"id":2,"s":"paid"}]')),
    ).toBe('$: no element matches {"id":2,"s":"paid"} (the nearest is $[2])\n  $[2].s: expected "paid", got "open"');
    expect(formatDifferences(run('[1]', 'contains', '[1,1]'))).toContain('another expected element needs it');
  });

  it('is bounded, and shows where long texts part', () => {
    const long = 'x'.repeat(5000);
    const text = formatDifferences(
      compare(Array(100).fill(`${long}a`), literal(Array(100).fill(`${long}b`)), 'equals'),
    );
    expect(text).toMatch(/… \(cut\).*character 5001.*xb".*xa"/);
    expect(text).toMatch(/… and 80 more$/);
    expect(text.length).toBeLessThan(20_000);
  });

  it('finds the nearest candidate', () => {
    const pattern = literal({ a: 'paid', b: 2 });
    expect(nearestMatch(['x', { a: 'open', b: 2 }, { a: 'Paid', b: 2 }, {}], pattern, 'matches')?.index).toBe(2);
    expect(nearestMatch([{}, { a: 'paid', b: 2 }], pattern, 'matches')).toMatchObject({
      index: 1,
      comparison: { ok: true },
    });
    expect(nearestMatch([], pattern, 'matches')).toBeUndefined();
  });
});
