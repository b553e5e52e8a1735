import { getHeapStatistics } from 'node:v8';
import { expect, test, vi } from 'vitest';
import { SupportCode } from '../../src/watch/code/support-code.ts';

vi.mock('node:v8', () => ({ getHeapStatistics: vi.fn(() => ({ used_heap_size: 1, heap_size_limit: 10 })) }));

test("a new process is called for by what Cucumber's configuration imports, a listener, fetch's dispatcher and a full heap", async () => {
  const modules = { all: new Set(['/options.js']), requiredAsEsm: [] };
  const code = new SupportCode(async () => ({ beforeTestRunHookDefinitions: [] }), modules, { invalidateCode() {} });
  await code.after([]);
  // The drivers load after the first look at the process.
  await Promise.all(['mqtt', 'pg', 'msw'].map((name) => import(name)));
  expect(code.obstacleTo(['/steps.ts'])).toBeUndefined();
  expect(code.obstacleTo(['/steps.ts', '/options.js'])).toMatch(/configuration imports .*options\.js/);

  const listener = () => {};
  process.on('unhandledRejection', listener);
  const obstacles = [code.obstacleTo(['/steps.ts']), code.obstacleTo([])];
  process.off('unhandledRejection', listener);
  expect(obstacles).toEqual(['the earlier code has changed the listeners for unhandledRejection', undefined]);

  const dispatcher = Symbol.for('undici.globalDispatcher.1');
  const usual = globalThis[dispatcher];
  globalThis[dispatcher] = {};
  const rerouted = code.obstacleTo(['/steps.ts']);
  globalThis[dispatcher] = usual;
  expect(rerouted).toBe('the earlier code has changed the dispatcher of fetch');

  getHeapStatistics.mockReturnValue({ used_heap_size: 6, heap_size_limit: 10 });
  expect(code.obstacleTo(['/steps.ts'])).toContain('too much memory');
});
