import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COUNTER, counterKeys } from '../support/counter-service.ts';
import { project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

const LEAST_EFFORT = ['--repeat', '1', '--orders', '0'];
const VISIT = 'When I send a GET request to "/"';

/** Its service keeps a count, and is not marked stateful. Its profile has every option that could spoil a trial. */
function suite() {
  return project({
    'environments/coldframe.yml': `services: { app: { ${counterKeys('app')} } }`,
    'environments/counter.js': COUNTER,
    'cucumber.js': `
      import { profile } from 'coldframe/profile';
      export default profile({ failFast: true, retry: 1, retryTagFilter: '@wobbly', format: ['json:reports/own.json'] });`,
    'support/world.ts': `
      import { Given } from '@cucumber/cucumber';
      import { useColdframe } from 'coldframe/cucumber';
      useColdframe();
      Given('it is skipped', () => 'skipped');`,
    'features/a.feature': `Feature: a
      Scenario: polluter\n${VISIT}
      Scenario: victim\n${VISIT}\nThen the response at "$.visits" is 1
      Scenario: broken\nWhen I send a GET request to "/broken"\nThen the response status is 200
      Scenario: absent\nGiven it is skipped`.replace(/^ +/gm, ''),
  }).copy('support/hooks.ts');
}

test('isolate names a polluting pair and a broken scenario, and its command shows the failure', async () => {
  const made = suite();
  const { code, stdout, output } = await made.coldframe(['isolate', ...LEAST_EFFORT]);
  expect(code, output).toBe(1);
  expect(stdout).toMatch(/Order-dependent: "victim".*\n {2}It passes alone, and fails after "polluter"/);
  expect(stdout).toContain('Failing: "broken"');
  expect(stdout).toMatch(/1 of 3 scenarios never failed, in \d+ runs. Always skipped: 1 more./);
  expect(existsSync(made.path('reports'))).toBe(false);

  const [, args] = stdout.match(/To see it: npx cucumber-js (.*)/);
  await made.cucumber(args.split(' '));
  expect(Object.values(verdicts(made)).map(({ status }) => status)).toEqual(['PASSED', 'FAILED']);
}, 300_000);

test('a sound scenario gives exit code 0; an empty or skipped selection, or a failed start, 2', async () => {
  const made = suite();
  const isolate = (name) => made.coldframe(['isolate', '--name', name, ...LEAST_EFFORT]);
  const refusal = (words) => ({ code: 2, stderr: expect.stringContaining(words) });
  expect(await isolate('victim')).toMatchObject({ code: 0 });
  expect(await isolate('absent')).toMatchObject(refusal('Every scenario was skipped'));
  const empty = await isolate('nothing');
  expect(empty).toMatchObject(refusal('No scenario was selected'));
  expect(empty.stderr).not.toContain('The report is in');
  made.write({ 'environments/counter.js': 'process.exit(3)' });
  expect(await isolate('victim')).toMatchObject(refusal('could not be run'));
});
