import { expect, test } from 'vitest';
import { entangledWith } from '../../src/watch/lane/entangled.ts';

const member = (section, name, { uses = [], ...raw } = {}) => ({
  declaration: { section, name, raw },
  resource: { options: raw, plan: { references: uses.map((resource) => ({ resource })) } },
});
const service = (name, keys) => member('services', name, keys);

test.each([
  ['nothing in common', [service('b')], ''],
  ['a caller, and its caller', [service('b', { uses: ['a'] }), service('c', { depends_on: ['b'] })], 'b c'],
  ['a shared store', [member('databases', 'shared'), service('b', { uses: ['shared'] })], 'b shared'],
  ['a shared mock', [member('mocks', 'shared'), service('b', { uses: ['shared'] })], 'shared'],
  ['another container', [service('b', { image: 'x' }), service('c')], 'b'],
  ['a fixed port', [service('b', { ports: [{ target: 80 }] }), service('c')], 'b c'],
  ["a server of the user's", [member('queues', 'far', { url: 'x' }), service('b')], 'b far'],
  ["a resource of the user's", [member('resources', 'own'), member('databases', 'db')], 'db own'],
])('who starts over with a changed service, given %s', (_, others, expected) => {
  const changed = service('a', { image: 'x', uses: ['shared'] });
  const found = entangledWith([changed], [changed, ...others], ({ declaration }) => declaration.section === 'mocks');
  const names = [...found].slice(1).map(({ declaration }) => declaration.name);
  expect(names.sort().join(' ')).toBe(expected);
});
