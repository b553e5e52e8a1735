import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { verdicts } from '../support/verdicts.ts';

test('without "stateful: true", the example has a pair of scenarios in which one spoils the other', async () => {
  const copy = example()
    .replace('environments/coldframe.yml', 'stateful: true', '')
    .replace('environments/coldframe.yml', 'mocks:', 'timeouts: { wait: 2s }\nmocks:');
  await copy.cucumber(['--tags', '@streams or @quote', '--order', 'defined', '--parallel', '0']);
  expect(Object.values(verdicts(copy)).map(({ status }) => status)).toEqual(['PASSED', 'FAILED']);
});
