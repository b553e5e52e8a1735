import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { describeWith } from '../support/needs.ts';
import { watchedRun } from '../support/watched-run.ts';

describeWith([process.platform !== 'linux' && 'needs /proc'], 'no process, port or folder is left', () => {
  test('after success', async () => {
    const { done, ports, expectNothingLeft } = watchedRun(example(), ['--tags', '@refund']);
    expect((await done).code).toBe(0);
    expect(ports().length).toBeGreaterThan(5);
    await expectNothingLeft();
  });

  test.each([[[]], [['--parallel', '2']]])('after a failed start %j', async (args) => {
    const copy = example().replace('environments/coldframe.yml', '${pricing.address}', '""');
    const { done, expectNothingLeft } = watchedRun(copy, args);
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
    const { child, streams, leftovers, expectNothingLeft } = watchedRun(
      example(),
      lanes > 1 ? ['--parallel', '2'] : [],
      {
        HOLD: '1',
      },
    );
    await expect.poll(() => streams.stdout.split('holding').length - 1, { timeout: 90_000 }).toBe(lanes);
    const during = await leftovers();
    for (const things of Object.values(during)) expect(things).not.toEqual([]);
    interrupt(child.pid);
    await expectNothingLeft();
  });
});
