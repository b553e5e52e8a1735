import { randomUUID } from 'node:crypto';
import { chmodSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { accepts, processesWith } from '../support/leftovers.ts';
import { describeWith } from '../support/needs.ts';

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

function run(copy, args, env = {}) {
  const mark = randomUUID();
  copy.write({ 'support/z-spy.ts': SPY, ports: '' });
  mkdirSync(copy.path('tmp'));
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
  const expectNothingLeft = () =>
    expect.poll(leftovers, { timeout: 5000 }).toEqual({ processes: [], folders: [], ports: [] });
  return { ...started, ports, leftovers, expectNothingLeft };
}

describeWith([process.platform !== 'linux' && 'needs /proc'], 'no process, port or folder is left', () => {
  test('after success', async () => {
    const { done, ports, expectNothingLeft } = run(example(), ['--tags', '@refund']);
    expect((await done).code).toBe(0);
    expect(ports().length).toBeGreaterThan(5);
    await expectNothingLeft();
  });

  test.each([[[]], [['--parallel', '2']]])('after a failed start %j', async (args) => {
    const copy = example().replace('environments/coldframe.yml', '${pricing.address}', '""');
    const { done, expectNothingLeft } = run(copy, args);
    const { code, output } = await done;
    expect(code).toBe(1);
    expect(output).toMatch(/Service "rides" exited with code 1 before it was ready[\s\S]*PRICING_ADDRESS is not set/);
    await expectNothingLeft();
  });

  test.each([
    ['Ctrl-C', 1, (pid) => process.kill(-pid, 'SIGINT')],
    ['Ctrl-C', 2, (pid) => process.kill(-pid, 'SIGINT')],
    ['kill -9', 1, (pid) => process.kill(pid, 'SIGKILL')],
    ['kill -9', 2, (pid) => process.kill(pid, 'SIGKILL')],
  ])('after %s, with %i lanes', async (_, lanes, interrupt) => {
    const { child, streams, leftovers, expectNothingLeft } = run(example(), lanes > 1 ? ['--parallel', '2'] : [], {
      HOLD: '1',
    });
    await expect.poll(() => streams.stdout.split('holding').length - 1, { timeout: 90_000 }).toBe(lanes);
    const during = await leftovers();
    for (const things of Object.values(during)) expect(things).not.toEqual([]);
    interrupt(child.pid);
    await expectNothingLeft();
  });
});
