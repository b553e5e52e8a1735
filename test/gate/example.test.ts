import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { example } from '../support/example.ts';
import { ROOT } from '../support/project.ts';

/** Holds the example with `coldframe up`, and returns what runs a command against it as staging. */
async function hold(copy) {
  const up = copy.spawn([`${ROOT}/dist/cli/main.js`, 'up', '--write-env', 'up.env'], { env: { VERSION: '1.4.2' } });
  onTestFinished(async () => {
    up.child.kill('SIGINT');
    await up.done;
  });
  await expect.poll(() => existsSync(copy.path('up.env')) || up.streams.output, { timeout: 100_000 }).toBe(true);
  const lines = readFileSync(copy.path('up.env'), 'utf8').matchAll(/^(RIDES_\w+)='(.*)'$/gm);
  const env = { ...Object.fromEntries([...lines].map(([, name, value]) => [name, value])), GITHUB_STEP_SUMMARY: '' };
  return (...args) => copy.coldframe([...args, '--env', 'staging'], { env });
}

const verdictsOf = (copy) =>
  readdirSync(copy.path('reports/gate')).map((folder) =>
    JSON.parse(readFileSync(copy.path(`reports/gate/${folder}/verdict.json`), 'utf8')),
  );

test('two gates at once both pass, twice over with no reset, the second time beside simulated traffic', async () => {
  const copy = example();
  const inStaging = await hold(copy);
  const gate = () => inStaging('gate', '--service', 'rides', '--expect-version', '1.4.2');
  const results = [
    ...(await Promise.all([gate(), gate()])),
    ...(await Promise.all([gate(), gate(), inStaging('simulate', '--clients', '8', '--count', '3')])),
  ];
  for (const { code, output } of results) expect(code, output).toBe(0);
  expect(results.at(-1).stdout).toMatch(/^sign up to drive +2 +0 /m);
  const open = { open: true, environment: 'staging', scenarios: [{ status: 'passed' }, { status: 'passed' }] };
  expect(verdictsOf(copy)).toMatchObject([open, open, open, open]);
}, 300_000);

test('a planted bug closes the gate, which names the owner', async () => {
  const copy = example().replace('examples/rides/rides.js', 'await collectFare(ride);', 'await collectFare(ride.id);');
  const { code, stdout } = await (await hold(copy))('gate', '--service', 'rides');
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /Owner: rides-team\n +Step: When Bruno drops Ana off\n +Call: POST \/rides\/.+\/complete on "rides"/,
  );
  expect(verdictsOf(copy)).toMatchObject([{ open: false, scenarios: [{ status: 'failed' }, { status: 'passed' }] }]);
}, 300_000);
