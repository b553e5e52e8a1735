import { existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { project, ROOT } from '../support/project.ts';
import { standIn } from './stand-in.ts';

const HOSTILE = '``` <img src=x> @everyone [a](b)';
const PASSING = 'Scenario: works\nWhen I send a GET request to "/ok"\nThen the response status is 200';
const get = (path) => `When I send a GET request to "${path}"\nThen the response status is 200`;
const codesOf = (verdict) => [...new Set(verdict.reasons.map(({ code }) => code))];

async function setUp(scenarios, { settings = '', gate = '', versions = ['2'], hook = [200, {}] } = {}) {
  let flips = 0;
  const service = await standIn(({ url }) => {
    if (url === '/health') return [200, { version: versions.length > 1 ? versions.shift() : versions[0] }];
    if (url === '/flaky') return [flips++ === 0 ? 503 : 200, {}];
    if (url.startsWith('/hook')) return hook;
    return url === '/hang' ? undefined : url === '/broken' ? [500, { error: HOSTILE }] : [200, {}];
  });
  onTestFinished(service.close);
  const made = project({
    'environments/coldframe.yml': `
remote: true
mocks: { payments: { type: http } }
services:
  shop: { url: "${service.url}", default: true, owner: shop-team, gate: { version: { http: /health, at: $.version }, ${gate} } }
  stock: { url: "${service.url}", owner: stock-team }
${settings.replace('URL', service.url)}`,
    'cucumber.js': `import { profile } from 'coldframe/profile';\nexport default profile({ strict: false, retry: 1, retryTagFilter: '@service:shop' });`,
    'support/world.ts': `
      import { Given } from '@cucumber/cucumber';
      import { useColdframe } from 'coldframe/cucumber';
      useColdframe();
      Given('it exits', () => process.exit(0));
      Given('it is pending', () => 'pending');
      Given('it will tidy', function () { this.scenario.cleanUp(() => this.scenario.http().delete('/tidy')); });`,
    'features/a.feature': `@service:shop\nFeature: a\n${scenarios}`,
    'out/verdict.json': '{ "open": true }',
  }).copy('support/hooks.ts');
  const read = (name) => readFileSync(made.path(name), 'utf8');
  const verdict = () => JSON.parse(read('out/verdict.json'));
  const start = (args = [], env = {}) =>
    made.spawn(
      [
        `${ROOT}/dist/cli/main.js`,
        'gate',
        ...(args.includes('--service') ? [] : ['--service', 'shop']),
        '--output',
        'out',
        ...args,
      ],
      {
        env: { GITHUB_STEP_SUMMARY: '', ...env },
      },
    );
  const run = async (args, env) => ({ ...(await start(args, env).done), verdict: verdict() });
  const paths = () => service.seen.map(({ url }) => url);
  return { made, service, read, verdict, start, run, paths };
}

test('a skip and a pending step close the gate, though Cucumber passes them', async () => {
  const { run } = await setUp(`${PASSING}\nScenario: b\nThen "payments" received no POST "/x"
    Scenario: c\nGiven it is pending\nScenario Outline: d\n${get('<path>')}\nExamples:\n| path |`);
  const { code, verdict, stdout, stderr } = await run();
  expect([code, verdict.open, codesOf(verdict)]).toEqual([1, false, ['skipped', 'undefined']]);
  expect(stdout).toContain('it needs the mock "payments"');
  expect(stderr).toContain('Warning: features/a.feature:10: "d" does not run');
});

test('a scenario with an undefined step or none, and a crash with exit code 0, each close the gate', async () => {
  const { run } = await setUp(`${PASSING}\nScenario: b\nWhen nobody wrote this\nScenario: c`);
  const { code, verdict, stdout } = await run();
  expect([code, verdict.open, codesOf(verdict)]).toEqual([1, false, ['undefined', 'no-steps']]);
  expect(stdout).toMatch(/has an undefined step.*has no steps/s);
  const crash = await (await setUp(`${PASSING}\nScenario: b\nWhen it exits`)).run();
  expect([crash.code, crash.verdict.open, codesOf(crash.verdict)[0]]).toEqual([1, false, 'crash']);
  expect(crash.stdout).toContain('did not finish');
});

test.each([
  ['does not parse', 'Scenario: b\nWhen x\nnonsense', 'Parse error'],
  ['would be misread', 'Scenario: b\ngiven x', 'so it would not run'],
])('a feature file that %s closes the gate, which names no report', async (_, scenario, words) => {
  const { code, verdict, stdout, output } = await (await setUp(`${PASSING}\n${scenario}`)).run();
  expect([code, verdict.open, codesOf(verdict)]).toEqual([1, false, ['crash']]);
  expect(stdout).toContain(words);
  expect(output).not.toMatch(/reports? (is|are) in/);
});

test('an empty selection, a misspelt service or tag and a mistyped flag leave no open verdict', async () => {
  const { made, run, start, paths } = await setUp(PASSING);
  expect(await run(['--service', 'stock'])).toMatchObject({
    code: 1,
    verdict: { reasons: [{ code: 'no-scenarios' }] },
  });
  const misspelt = await run(['--service', 'shpo']);
  expect(misspelt).toMatchObject({ code: 2, verdict: { open: false }, stdout: expect.stringContaining('mean "shop"') });
  made.write({ 'features/b.feature': `@service:shpo @Services:shop\nFeature: b\n${PASSING}` });
  const mistagged = await run();
  expect([mistagged.code, codesOf(mistagged.verdict)]).toEqual([2, ['unusable']]);
  expect(mistagged.stdout).toMatch(/is tagged @service:shpo.*@Services:shop, which no gate selects/s);
  made.write({ 'features/b.feature': 'Feature: b' });
  for (const flags of [
    ['--env', ''],
    ['--service', 'stock', '--service', 'shop'],
    ['--budget', '10'],
    ['--expect-version', ''],
    ['--bugdet'],
  ]) {
    made.write({ 'out/verdict.json': '{ "open": true }' });
    expect([(await start(flags).done).code, existsSync(made.path('out/verdict.json'))]).toEqual([2, false]);
  }
  expect(paths()).toEqual([]);
});

test('a failure names its step, call and owner everywhere, keeps service text as text, and shows no secret', async () => {
  const { read, run, service } = await setUp(
    `Scenario: by service\nGiven it will tidy\nWhen I send a GET request to "/broken" on "stock"\nThen the response status is 200
     @owner:checkout\nScenario: by tag\n${get('/broken')}\nScenario: later\nGiven it is pending`,
    { settings: 'gate: { webhook: "URL/hook/s3cr3t-path" }' },
  );
  const { code, verdict, output } = await run(['--header', 'Authorization: Bearer hunter2hunter2'], {
    GITHUB_STEP_SUMMARY: 'step.md',
  });
  expect([code, verdict.version, codesOf(verdict)]).toEqual([1, 1, ['failed', 'undefined']]);
  expect(verdict.scenarios[0].attempts).toBe(1);
  expect(verdict.scenarios[0].failure).toMatchObject({
    step: 'Then the response status is 200',
    call: { service: 'stock', request: 'GET /broken', answer: '500' },
    owners: ['stock-team'],
    traceparent: service.seen[0].headers.traceparent,
  });
  expect(verdict.scenarios.slice(1).map(({ failure }) => failure.owners)).toEqual([['checkout'], ['shop-team']]);
  expect(service.seen[0].headers.authorization).toBe('Bearer hunter2hunter2');
  expect(JSON.parse(service.seen.at(-1).body)).toEqual(verdict);
  const summary = read('out/summary.md');
  expect(read('step.md').trim()).toBe(summary.trim());
  expect(summary).toContain('Owner: `stock-team`');
  expect(summary).toContain(HOSTILE);
  expect(summary.replace(/^(`{4,})text\n[\s\S]*?\n\1$/gm, '')).not.toContain('<img');
  expect([output, summary, read('out/verdict.json'), read('out/messages.ndjson')].join()).not.toMatch(/hunter2|s3cr3t/);
});

test('waits for the version, shows a pass on retry, and tells the history of a later gate', async () => {
  const { run, paths, read } = await setUp(`Scenario: wobbles\n${get('/flaky')}`, { versions: ['1', '2.1', '2'] });
  const { code, verdict, output } = await run(['--expect-version', '2', '--retries', '1', '--history', 'absent']);
  expect(code, output).toBe(0);
  expect(paths()).toEqual(['/health', '/health', '/health', '/flaky', '/flaky', '/health']);
  expect(verdict).toMatchObject({ open: true, scenarios: [{ passedOnRetry: true, attempts: 2 }] });
  expect(read('out/summary.md')).toContain('passed on retry (attempt 2)');
  expect(output).toContain('Left out of the history: absent does not exist');
  const later = await run(['--history', 'out']);
  expect(later.verdict.scenarios[0].history).toMatchObject({ runs: 1, failureRate: 0, flakeRate: 1 });
  expect(read('out/summary.md')).toContain('| 1 | 0% | 100% |');
});

test('another version after the scenarios closes the gate, and a webhook that fails leaves it closed', async () => {
  const settings = 'gate: { webhook: { url: "URL/hook/s3cr3t-path", timeout: 200ms } }';
  const { run } = await setUp(PASSING, { versions: ['2', '3'], settings, hook: [] });
  const { code, verdict, output } = await run(['--expect-version', '2']);
  expect([code, codesOf(verdict)]).toEqual([1, ['version']]);
  expect(output).toContain('did not reach the webhook: no answer within 200 ms');
  expect(output).not.toContain('s3cr3t');
});

// On a slow machine the budget may run out at an earlier stage, so these try again with more.
async function untilBudgetReaches(isReached, attempt) {
  for (const budget of ['4s', '8s', '16s', '48s']) {
    const result = await attempt(['--budget', budget]);
    expect([result.code, result.verdict.open]).toEqual([1, false]);
    expect(codesOf(result.verdict)).toContain('budget');
    if (isReached(result)) return result;
  }
  throw new Error('The gate never got that far.');
}

async function spendOnTheVersion() {
  const { run, paths } = await setUp(PASSING, { versions: ['1'] });
  const { verdict } = await untilBudgetReaches(
    ({ stdout }) => stdout.includes('It reports "1"'),
    (flags) => run([...flags, '--expect-version', '2']),
  );
  expect([codesOf(verdict), [...new Set(paths())]]).toEqual([['version', 'budget'], ['/health']]);
}

async function spendInAStep() {
  const { run, paths } = await setUp(`Scenario: hangs\nGiven it will tidy\n${get('/hang')}\n${PASSING}`, {
    settings: 'timeouts: { request: 5m }',
  });
  const { verdict } = await untilBudgetReaches(() => paths().includes('/hang'), run);
  expect(verdict.scenarios).toMatchObject([{ failure: { call: { request: 'GET /hang' } } }, { status: 'skipped' }]);
  expect(paths().slice(-2)).toEqual(['/hang', '/tidy']);
}

// Side by side, since both mostly wait.
test('a spent budget closes the gate: before the version, no scenario runs; in a step, clean-ups still do', async () => {
  await Promise.all([spendOnTheVersion(), spendInAStep()]);
});

test.each([
  ['SIGKILL', 'unfinished'],
  ['SIGTERM', 'interrupted'],
])('%s leaves a closed verdict, and meanwhile no second gate can use the folder', async (signal, reason) => {
  const { start, verdict, paths } = await setUp(`Scenario: hangs\n${get('/hang')}`, {
    settings: 'timeouts: { request: 5m }',
  });
  const { child, done } = start();
  await expect.poll(paths, { timeout: 90_000 }).toContain('/hang');
  expect(await start().done).toMatchObject({ code: 2, stderr: expect.stringContaining('another run') });
  child.kill(signal);
  expect((await done).code).not.toBe(0);
  expect([verdict().open, codesOf(verdict())[0]]).toEqual([false, reason]);
});
