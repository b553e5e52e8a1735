import { describe, expect, it } from 'vitest';
import { fillText, fillValue, fillYaml, Scope } from '../../src/match/index.ts';
import { scopeWith } from './scope-with.ts';

const variables = {
  id: 9007199254740993n,
  n: 5,
  name: 'a "b"/<c>&',
  ride: { stops: [{ at: 'x' }] },
  up: '..',
  raw: '{{n}}',
};
const scope = scopeWith(variables);

it.each([
  ['text', '{{ride.stops[0].at}} {{ride.stops.0.at}} {{ n }} {{env API_KEY}}', 'x x 5 k3y'],
  ['text', '{{raw}} {{{{n}} {{{n}}}', '{{n}} {{n}} {5}'],
  ['json', '{oops', '{oops'],
  ['json', '{oops "{{n}}"  1.50', '{oops 5  1.50'],
  ['json', '{"a": "{{id}}", "b":{{id}}}', '{"a": 9007199254740993, "b":9007199254740993}'],
  ['json', '{"{{n}}" : "{{null}}", "c": {{ride.stops}}}', '{"5" : null, "c": [{"at":"x"}]}'],
  ['json', String.raw`["\"{{n}}", "<{{name}}", "{{raw}}"]`, String.raw`["\"5", "<a \"b\"/<c>&", "{{n}}"]`],
  ['url', '/a/{{name}}?q={{id}}', '/a/a%20%22b%22%2F%3Cc%3E%26?q=9007199254740993'],
  ['url', '{{name}}', variables.name],
  ['url', '/a/../b?q={{up}}', '/a/../b?q=..'],
  ['form', 'a={{name}}&b=1', 'a=a%20%22b%22%2F%3Cc%3E%26&b=1'],
  ['xml', '<a>{{name}}</a>', '<a>a &quot;b&quot;/&lt;c&gt;&amp;</a>'],
] as const)('fills %s %s', (context, text, filled) => expect(fillText(text, scope, context)).toBe(filled));

it.each([
  ['{{nmae}}', 'Did you mean "name"?'],
  ['{{ride.stop}}', 'ride has no key "stop". Did you mean "stops"?'],
  ['{{ride.stops[3]}}', 'its length is 1'],
  ['{{ride.constructor}}', 'has no key'],
  ['{{env API_KY}}', 'Did you mean "API_KEY"?'],
  ['{{env toString}}', 'is not set'],
  ['{{uniqe Ana}}', 'Did you mean "unique"?'],
  ['{{unique}}', 'incomplete'],
  ['{{any uuid}}', 'cannot be sent'],
  ['{{absent}}', 'cannot be sent'],
  ['{{now + 2 fortnights}}', 'not understood'],
  ['{{now 2 hours}}', 'not understood'],
  ['{{n}', 'not closed'],
  ['/rides/${n}', 'Write {{n}}'],
  ['/rides/{n}/{{n}}', 'Write {{n}}'],
  ['{{}}', 'Unknown variable'],
  ['{{unique {{n}}}}', 'cannot hold another'],
  ['/rides/{{up}}/cancel', 'another path'],
])('refuses %s', (text, message) => expect(() => fillText(text, scope, 'url')).toThrow(message));

it('fills parsed data and YAML', () => {
  expect(fillValue({ 'k{{n}}': ['{{n}}', '#{{n}}', '{{null}}', '{{raw}}', 1] }, scope)).toEqual({
    k5: [5, '#5', null, '{{n}}', 1],
  });
  expect(fillYaml('a: {{n}}\nb: [{{name}}, x {{raw}}]', scope)).toEqual({ a: 5, b: [variables.name, 'x {{n}}'] });
});

describe('made-up values', () => {
  it('makes a new UUID each time, which can be kept', () => {
    const own = new Scope();
    const [first, second] = fillText('{{uuid as key}} {{uuid}}', own).split(' ');
    expect(first).toMatch(/^[\da-f-]{36}$/);
    expect(second).not.toBe(first);
    expect(own.get('key')).toBe(first);
  });

  it.each([
    ['now', 0],
    ['now + 2 hours', 7_200_000],
    ['now-1d', -86_400_000],
  ])('reads {{%s}}', (source, offset) => {
    const before = Date.now();
    const time = Date.parse(fillText(`{{${source}}}`, scope)) - offset;
    expect(time).toBeGreaterThanOrEqual(before);
    expect(time).toBeLessThanOrEqual(Date.now());
  });

  it('keeps a unique value within a scope only', () => {
    const unique = fillText('{{unique Ana}}', scope);
    expect(unique).toMatch(/^Ana[a-z\d]{13}$/);
    expect(fillText('{{unique Ana}}', scope)).toBe(unique);
    expect(fillText('{{unique Ana}}', new Scope())).not.toBe(unique);
    expect(fillText('{{unique ana@example.com}}', scope)).toMatch(/^ana[a-z\d]{13}@example\.com$/);
  });
});

it('refuses a variable that could not be read back', () => {
  expect(() => scope.set('uuid', 1)).toThrow('built in');
  expect(() => scope.set('a.b', 1)).toThrow('cannot name a variable');
  expect(() => scope.set('a', undefined)).toThrow('undefined');
  expect(['ride.stops[0]', 'ride.x', 'x'].map((name) => scope.has(name))).toEqual([true, false, false]);
});
