import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COUNTER, counterKeys } from '../support/counter-service.ts';
import { project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

const FEATURE = `
  Feature: runner
    @one
    Scenario: first
      Then it is the first visit
    Scenario: second
      Then it is the first visit
    Scenario: third
      Then it is the first visit`;

function suite(feature = FEATURE, more = {}) {
  return project({
    'environments/coldframe.yml': `services: { app: { ${counterKeys('app')}, stateful: true, prepare: [node, -e, "fs.appendFileSync('builds', 'x')"] } }`,
    'environments/counter.js': COUNTER,
    'features/a.feature': feature,
    'step-definitions/steps.ts': `
      import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
      import { Then } from '@cucumber/cucumber';
      import { expect } from 'chai';
      Then('it is the first visit', async function () {
        const { visits, env } = await (await fetch(this.scenario.resource('app').httpUrl())).json();
        appendFileSync('ports', env.PORT + '\\n');
        expect(visits).to.equal(1);
      });
      Then('it fails only once', () => {
        if (existsSync('failed')) return;
        writeFileSync('failed', '');
        throw new Error('the first attempt');
      });
      Then('it is skipped', () => 'skipped');`,
    ...more,
  });
}

const hasStarted = (made) => existsSync(made.path('environments/builds'));

test.each([
  [['--tags', '@one'], ['first']],
  [['--name', 'second'], ['second']],
  [['features/a.feature:7'], ['third']],
  [
    ['--order', 'random:3'],
    ['first', 'second', 'third'],
  ],
])('%j runs %j, and writes the reports', async (args, names) => {
  const made = suite();
  const { code, output } = await made.cucumber(args);
  expect(code, output).toBe(0);
  expect(Object.keys(verdicts(made)).sort()).toEqual(names);
  expect(readFileSync(made.path('reports/junit.xml'), 'utf8')).toContain(`tests="${names.length}"`);
  expect(readFileSync(made.path('reports/coldframe.html'), 'utf8')).toContain('</html>');
  expect(readFileSync(made.path('reports/cucumber.html'), 'utf8')).toMatch(/"testRunFinished".*<\/html>/s);
});

test('--parallel gives each worker a lane of its own, and prepares once', async () => {
  const made = suite();
  const { code, output } = await made.cucumber(['--parallel', '2']);
  expect(code, output).toBe(0);
  expect(readFileSync(made.path('environments/builds'), 'utf8')).toBe('x');
  const started = readFileSync(made.path('reports/messages.ndjson'), 'utf8').matchAll(
    /"testCaseStarted":.*"workerId":"(\d)"/g,
  );
  const ports = readFileSync(made.path('ports'), 'utf8').trim().split('\n');
  expect(new Set(ports).size).toBe(new Set([...started].map(([, worker]) => worker)).size);
});

test('--retry resets before the second attempt', async () => {
  const made = suite('Feature: f\n  Scenario: s\n    Then it is the first visit\n    And it fails only once');
  const { code, output } = await made.cucumber(['--retry', '1']);
  expect(code, output).toBe(0);
  expect(readFileSync(made.path('ports'), 'utf8').trim().split('\n')).toHaveLength(2);
});

test.each([[[]], [['--parallel', '2']]])('--dry-run %j starts nothing', async (args) => {
  const made = suite();
  const { code, output } = await made.cucumber(['--dry-run', ...args]);
  expect(code, output).toBe(0);
  expect(hasStarted(made)).toBe(false);
});

test.each([[['--tags', '@nothing']], [['--name', 'nothing', '--parallel', '2']], [['features/none/*.feature']]])(
  'a run that selects nothing fails, says so and starts nothing: %j',
  async (args) => {
    const made = suite();
    const { code, stderr } = await made.cucumber(args);
    expect(code).toBe(1);
    expect(stderr).toContain('No scenario was selected');
    expect(hasStarted(made)).toBe(false);
  },
);

test('a misspelt path is not passed over because another one is right', async () => {
  const made = suite();
  const { code, stderr } = await made.cucumber(['features/a.feature', 'features/b.feature:3']);
  expect(code).toBe(1);
  expect(stderr).toContain('features/b.feature does not exist');
  expect(hasStarted(made)).toBe(false);
});

test('a scenario without steps fails the run', async () => {
  const { code, stderr } = await suite(`${FEATURE}\n    Scenario: unwritten`).cucumber(['--name', 'first|unwritten']);
  expect(code).toBe(1);
  expect(stderr).toContain('without steps tests nothing: "unwritten"');
});

test('a run in which every scenario is skipped fails, and one in which some are does not', async () => {
  const skipped = 'Feature: f\n  Scenario: s\n    Then it is skipped';
  const all = await suite(skipped).cucumber();
  expect(all.code).toBe(1);
  expect(all.stderr).toContain('Every scenario was skipped');
  expect((await suite(`${skipped}\n  Scenario: t\n    Then it is the first visit`).cucumber()).code).toBe(0);
});

test("a wait that is longer than Cucumber's time limit is not cut off", async () => {
  const made = suite('Feature: f\n  Scenario: s\n    Then for 1 second, "app" does not log "oops"', {
    'support/z-impatient.ts': `import { setDefaultTimeout } from '@cucumber/cucumber'; setDefaultTimeout(500);`,
  });
  const { code, output } = await made.cucumber();
  expect(code, output).toBe(0);
});

test("--plugin adds to Coldframe's plugin, and a run without that is warned of", async () => {
  const plugin = (name) => `export default { type: 'plugin', coordinator() { console.error('${name} is here'); } };`;
  const made = suite(FEATURE, {
    'a.js': plugin('a'),
    'b.js': plugin('b'),
    'c.js': plugin('c'),
    'cucumber.js': `
      import { profile } from 'coldframe/profile';
      export default profile({ plugin: ['./c.js'] });
      export const replaced = { ...profile(), plugin: ['./c.js'] };`,
  });
  const added = await made.cucumber(['--plugin', './a.js', '--plugin=./b.js', '--tags', '@nothing']);
  expect(added).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^a is here\nb is here\nc is here\ncoldframe: No scenario was selected/),
  });
  const named = await made.cucumber([
    '--plugin',
    './node_modules/coldframe/dist/cucumber/plugin.js',
    'features/a.feature:3:4',
    '--dry-run',
  ]);
  expect(named.stderr).toMatch(/^c is here\n[^\n]*selects nothing[^\n]*\n$/);
  expect((await made.cucumber(['--dry-run', '--profile', 'replaced'])).stderr).toContain('plugin is not loaded');
});

test('a group of steps can be left out, and a misspelt group is an error', async () => {
  const world = (group) => ({
    'support/world.ts': `import { useColdframe } from 'coldframe/cucumber'; useColdframe({ without: ['${group}'] });`,
  });
  const feature = 'Feature: f\n  Scenario: s\n    When "app" is restarted';
  const without = suite(feature, world('services'));
  await without.cucumber();
  expect(verdicts(without).s.status).toBe('UNDEFINED');
  expect((await suite(feature, world('service')).cucumber()).stderr).toContain('Did you mean "services"?');
});
