import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { verdicts } from '../support/verdicts.ts';

async function expectAllPass(args) {
  const copy = example();
  const { code, output } = await copy.cucumber(args);
  expect(code, output).toBe(0);
  return Object.keys(verdicts(copy));
}

test('the example passes with --parallel 2', async () => {
  expect((await expectAllPass(['--parallel', '2'])).length).toBeGreaterThanOrEqual(15);
});

test('--tags @refund runs exactly one scenario', async () => {
  expect(await expectAllPass(['--tags', '@refund'])).toEqual(['A paid ride is refunded once']);
});

test('the example fails without "stateful: true"', async () => {
  const copy = example()
    .replace('environments/coldframe.yml', 'stateful: true', '')
    .replace('environments/coldframe.yml', 'mocks:', 'timeouts: { wait: 2s }\nmocks:');
  const { code } = await copy.cucumber(['--tags', '@streams or @quote']);
  expect(code).toBe(1);
  expect(Object.values(verdicts(copy)).map(({ status }) => status)).toEqual(['PASSED', 'FAILED']);
});
