import { expect, it } from 'vitest';
import { compare, searchPattern, textPattern } from '../../src/match/index.ts';
import { scopeWith } from './scope-with.ts';

const scope = scopeWith({ id: 4, mail: 'a b@c/d' });

it.each<['text' | 'url' | 'search', string, string, object, ...(string | undefined)[]]>([
  ['text', '/rides/{{any as r}}', '/rides/a/b', { r: 'a/b' }, '/rides/', 'x/rides/1', undefined],
  ['text', '{{id}}', '4', {}, '42'],
  ['text', '{{any integer as n}}', '12', { n: 12 }, '1.5', 'x'],
  [
    'text',
    'a.b ({{above 5 as n}}) {{any boolean as b}}',
    'a.b (6.5) true',
    { n: 6.5, b: true },
    'a.b (5) true',
    'aXb (6) true',
  ],
  ['text', String.raw`<{{matching ^(\d)\1$ as a}}{{matching x|y}}>`, '<11y>', { a: '11' }, '<12y>', '<11xy>'],
  ['text', '{{any as a}}-{{length 1 as b}}', 'x-y-z', { a: 'x-y', b: 'z' }, 'x-yz'],
  ['url', '/rides/{{any as r}}', '/rides/a%2Fb%2520', { r: 'a/b%20' }, '/rides/a/b', '/rides/a?b'],
  ['url', '/é/{{mail}}', '/%C3%A9/a%20b@c%2fd', {}, '/%C3%A9/a%20b@c/d'],
  ['url', '/?m={{mail}}&q={{any as q}}', '/?m=a+b%40c/d&q=1%2B1+%26', { q: '1+1 &' }, '/?m=a+b%40c/d&q=1&r=2'],
  ['search', 'ride {{id}}', 'matched ride 4.', {}, 'matched ride 42'],
  ['search', '{{below 5}} ms', 'took 4 ms!', {}, 'took 104 ms', 'took 10.4 ms'],
  ['search', 'user {{any as u}}', 'a user Ana B\nnext', { u: 'Ana B' }, 'a user '],
  ['search', String.raw`{{matching R-\d}}`, 'a R-1 b', {}, 'a R-x'],
  ['search', 'ready', 'is ready now', {}, 'read'],
])('%s %s', (context, text, passing, captures, ...failing) => {
  const pattern = context === 'search' ? searchPattern(text, scope) : textPattern(text, scope, context);
  expect(compare(passing, pattern, 'matches')).toEqual({ ok: true, differences: [], captures });
  expect(failing.filter((actual) => compare(actual, pattern, 'matches').ok)).toEqual([]);
});

it('can expect a header to be absent', () => {
  const pattern = textPattern('{{absent}}', scope);
  expect([compare(undefined, pattern, 'matches').ok, compare('', pattern, 'matches').ok]).toEqual([true, false]);
});

it('refuses to search for nothing', () => expect(() => searchPattern('', scope)).toThrow('empty text'));

it('ends on a text that invites endless backtracking', () => {
  const pattern = textPattern(`${'{{any}}a'.repeat(20)}{{any integer}}`, scope);
  expect(compare('a'.repeat(200), pattern, 'matches').ok).toBe(false);
});
