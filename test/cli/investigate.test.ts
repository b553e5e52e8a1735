import { expect, test } from 'vitest';
import { investigate } from '../../src/cli/isolate/investigate.ts';

const IDS = [...'abcdefghijkl'];

/** `passes(id, ran)` is given the scenarios that ran before it on the lane. */
async function search(passes, effort = {}) {
  const runs = [];
  const findings = await investigate(IDS, { repeat: 2, orders: 3, seed: '1', ...effort }, async (ids) => {
    runs.push(ids.join(''));
    return new Map(ids.map((id, at) => [id, passes(id, ids.slice(0, at))]));
  });
  return { findings, runs };
}

test('a sound suite has no findings, after each scenario ran alone and in several orders', async () => {
  const { findings, runs } = await search(() => true);
  expect(findings).toEqual([]);
  expect(runs.filter((run) => run.length === 1)).toHaveLength(IDS.length * 2);
  expect(new Set(runs.filter((run) => run.length === IDS.length)).size).toBe(5);
});

test('the seed decides the orders', async () => {
  const runs = async (seed) => (await search(() => true, { seed })).runs;
  expect(await runs('7')).toEqual(await runs('7'));
  expect(await runs('7')).not.toEqual(await runs('8'));
});

test.each(IDS.filter((id) => id !== 'f'))('the polluter %s is found, before or after its victim', async (polluter) => {
  const { findings } = await search((id, ran) => id !== 'f' || !ran.includes(polluter), { orders: 0 });
  expect(findings).toEqual([{ kind: 'polluted', id: 'f', others: [polluter] }]);
});

test('two that pollute only together are both named', async () => {
  const { findings } = await search((id, ran) => id !== 'l' || !(ran.includes('b') && ran.includes('h')), {
    orders: 0,
  });
  expect(findings).toEqual([{ kind: 'polluted', id: 'l', others: ['b', 'h'] }]);
});

test('a scenario that needs another, and one that always fails, are told apart', async () => {
  const { findings } = await search((id, ran) => id !== 'a' && (id !== 'k' || ran.includes('c')));
  expect(findings).toEqual([
    { kind: 'failing', id: 'a' },
    { kind: 'dependent', id: 'k', others: ['c'] },
  ]);
});

test.each([1, 2, 6, 7])(
  'a scenario that fails only on its run number %i is flaky, and no other is blamed',
  async (bad) => {
    let turn = 0;
    const { findings } = await search((id) => id !== 'e' || ++turn !== bad);
    expect(findings).toEqual([{ kind: 'flaky', id: 'e' }]);
  },
);
