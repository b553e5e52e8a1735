import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { withLock } from '../../src/files/lock.ts';
import { project, ROOT } from '../support/project.ts';

test('one holder at a time', async () => {
  const path = project().path('lock');
  const inside = [];
  const hold = async () => {
    inside.push('in');
    await nextTurn();
    inside.push('out');
  };
  await Promise.all([1, 2, 3].map(() => withLock(path, 30_000, hold)));
  expect(inside).toEqual(['in', 'out', 'in', 'out', 'in', 'out']);
});

test("a living holder's lock is waited for with a deadline, and a killed one's is taken over", async () => {
  const made = project({
    'hold.js': `
      import { withLock } from '${pathToFileURL(`${ROOT}src/files/lock.ts`)}';
      await withLock('lock', 1000, () => new Promise(() => { console.log('held'); setInterval(() => {}, 1000); }));`,
  });
  const { child, done } = made.link('tsx').spawn(['--import', 'tsx', 'hold.js']);
  await once(child.stdout, 'data');
  await expect(withLock(made.path('lock'), 50, async () => {})).rejects.toThrow('for another run to release');
  child.kill('SIGKILL');
  await done;
  expect(await withLock(made.path('lock'), 50, async () => 'mine')).toBe('mine');
});
