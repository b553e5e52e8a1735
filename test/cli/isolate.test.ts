import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { verdicts } from '../support/verdicts.ts';

const LEAST_EFFORT = ['--repeat', '1', '--orders', '0'];

test('without "stateful: true", isolate names a polluting pair, and its command shows the failure', async () => {
  const copy = example()
    .replace('environments/coldframe.yml', 'stateful: true', '')
    .replace('environments/coldframe.yml', 'mocks:', 'timeouts: { wait: 2s }\nmocks:');
  const { code, stdout, output } = await copy.coldframe(['isolate', '--tags', '@streams or @quote', ...LEAST_EFFORT]);
  expect(code, output).toBe(1);
  expect(stdout).toMatch(
    /Order-dependent: "The fare comes from pricing".*\n {2}It passes alone, and fails after "A dispatcher sees the free drivers/,
  );
  expect(stdout).toContain('1 of 2 scenarios never failed');

  const [, args] = stdout.match(/To see it: npx cucumber-js (.*)/);
  await copy.cucumber(args.split(' '));
  expect(Object.values(verdicts(copy)).map(({ status }) => status)).toEqual(['PASSED', 'FAILED']);
}, 300_000);

test('a sound scenario gives exit code 0, and an empty selection or a failed start 2', async () => {
  const copy = example();
  expect(await copy.coldframe(['isolate', '--tags', '@quote', ...LEAST_EFFORT])).toMatchObject({ code: 0 });
  const empty = await copy.coldframe(['isolate', '--tags', '@nothing']);
  expect(empty).toMatchObject({ code: 2, stderr: expect.stringContaining('No scenario was selected') });
  copy.replace('environments/coldframe.yml', '${pricing.address}', '""');
  const broken = await copy.coldframe(['isolate', '--tags', '@quote']);
  expect(broken).toMatchObject({ code: 2, stderr: expect.stringContaining('could not be run') });
});
