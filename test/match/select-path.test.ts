import { expect, it } from 'vitest';
import { explainMissingPath, selectPath } from '../../src/match/index.ts';

const value = { items: [{ id: 1 }, { id: null }], "it's.odd": 2, none: [], größe: 3 };

it.each([
  ['$', value],
  ['$.items[0].id', 1],
  ['$.items[-1].id', null],
  ['$.items[*].id', [1, null]],
  ['$.items[0].*', [1]],
  ['$.none[*].id', []],
  [String.raw`$['it\'s.odd']`, 2],
  ['$["größe"]', 3],
  ['$.größe', 3],
])('selects %s', (path, selected) => expect(selectPath(value, path)).toEqual(selected));

it.each([
  ['$.itms[0]', '$ has no key "itms". Did you mean "items"?'],
  ['$.items[*].di', '$.items[*] has no key "di". Did you mean "id"?'],
  ['$.items[2]', '$.items has no element 2: its length is 2.'],
  ['$.none.length', '$.none is [], not an object with the key "length".'],
  ['$.größe[*]', '$.größe is 3, not an array.'],
])('explains that %s is missing', (path, explanation) => {
  expect(selectPath(value, path)).toBeUndefined();
  expect(explainMissingPath(value, path)).toBe(explanation);
});

it.each(['items', '$..id', '$.items[?(@.id)]', '$.items[0:1]', '$.items.', '$.nope[x'])('refuses %s', (path) => {
  expect(() => selectPath(value, path)).toThrow(`The path "${path}"`);
});
