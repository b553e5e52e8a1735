import { randomUUID } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { accepts, processesWith } from './leftovers.ts';

/** Notes the lane's ports as each scenario begins, and holds the run there when asked to. */
const SPY = `
  import { appendFileSync } from 'node:fs';
  import { BeforeStep } from '@cucumber/cucumber';
  BeforeStep({ timeout: -1 }, async function () {
    const ports = this.scenario.registry.list().flatMap(({ resource }) => [...resource.endpoint('tester').ports.values()]);
    appendFileSync('ports', ports.join(' ') + ' ');
    if (!process.env.HOLD) return;
    console.log('holding');
    await new Promise(() => {});
  });`;

/** Starts the copy's suite with a temporary folder and a mark of its own, by which whatever it leaves is found. */
export function watchedRun(copy, args, env = {}) {
  const mark = randomUUID();
  copy.write({ 'support/z-spy.ts': SPY, ports: '' });
  mkdirSync(copy.path('tmp'), { recursive: true });
  // PostgreSQL runs as another user when the tests run as root.
  for (const folder of ['.', 'tmp']) chmodSync(copy.path(folder), 0o777);
  const options = { env: { ...env, TEST_MARK: mark, TMPDIR: copy.path('tmp') }, detached: true };
  const started = copy.spawnCucumber(args, options);
  const ports = () => readFileSync(copy.path('ports'), 'utf8').split(' ').filter(Boolean);
  const leftovers = async () => ({
    processes: processesWith(`TEST_MARK=${mark}`),
    // tsx keeps its compile cache here.
    folders: readdirSync(copy.path('tmp')).filter((name) => !/^(tsx-|node-compile-cache)/.test(name)),
    ports: (await Promise.all(ports().map(async (port) => ((await accepts(port)) ? [port] : [])))).flat(),
  });
  const expectNothingLeft = (timeout = 5000) =>
    expect.poll(leftovers, { timeout }).toEqual({ processes: [], folders: [], ports: [] });
  return { ...started, ports, leftovers, expectNothingLeft };
}
