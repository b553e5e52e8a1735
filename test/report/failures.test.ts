import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readRun } from '../../src/report/run/read-run.ts';
import { Project, project } from '../support/project.ts';
import { junitCases } from './junit-cases.ts';
import { ENVIRONMENT, FLAGS, MARKUP, SECRETS, TROUBLED } from './troubled-suite.ts';

describe('a run with failures', () => {
  const made = new Project(TROUBLED);
  const read = (name) => readFileSync(made.path(`reports/${name}`), 'utf8');
  let result;
  let raw = '';
  let cases;
  beforeAll(async () => {
    const { child, done } = made.spawnCucumber(FLAGS, { env: { ...ENVIRONMENT, FORCE_COLOR: '0' } });
    child.stdout.on('data', (chunk) => {
      raw += chunk;
    });
    result = await done;
    cases = junitCases(made.path('reports/junit.xml'));
  });
  afterAll(() => made.remove());

  test('gives the diff, the timeline, the call and the rerun command, in the terminal and in JUnit', () => {
    const order =
      /200, not 201[\s\S]*Timeline:[\s\S]*I ← app {2}200 .*9007199254740993[\s\S]*curl -i http:[\s\S]*COLDFRAME_ENV=local npx cucumber-js features\/a.feature:27$/m;
    expect(result.code).toBe(1);
    expect(result.stdout).toMatch(order);
    expect(cases['row (line 27)'].failure).toMatch(order);
    expect(cases['row (line 26)'].failure).toBeUndefined();
  });

  test('folds a poll', () => {
    expect(cases.poll.failure).toMatch(/expected "paid", got "done"[\s\S]*… \d+ more events like those/);
  });

  test('explains a step that Cucumber timed out', () => {
    expect(cases.hang.failure).toMatch(/^The step did not end within 300 ms[\s\S]*app was asked something[\s\S]*Rerun/);
  });

  test('offers a snippet, marks a retry, and prints none of our own files', () => {
    expect(result.stdout).toContain("Then('nobody wrote this'");
    expect(result.stdout).toMatch(/Passed only on retry:\n {2}flaky .*\n +At first: the first attempt/);
    expect(cases.flaky.flakyFailure).toContain('the first attempt');
    expect(result.stdout).toContain('10 scenarios (6 failed, 1 undefined, 3 passed)');
    expect(result.output).not.toMatch(/Attachment|dist\/|node_modules/);
  });

  test('shows no secret anywhere, yet compares them', () => {
    const packed = [...read('coldframe.html').matchAll(/gzip" id="[\w-]+">([^<]+)/g)];
    const html = packed.map(([, data]) => gunzipSync(Buffer.from(data, 'base64'))).join();
    for (const output of [result.output, read('junit.xml'), read('messages.ndjson'), html]) {
      expect(output).toContain('postgres://ana:***@db/x');
      expect(SECRETS.filter((secret) => output.includes(secret))).toEqual([]);
    }
    expect(cases['secrets are compared as they are'].failure).toBeUndefined();
    expect(cases.secrets.failure).toContain('$.LICENCE: expected "***", got "***"');
    expect(cases.hook.failure).toContain('cannot log in with ***');
  });

  test("keeps a service's text text", () => {
    expect(raw).not.toMatch(/(?!\n)\p{Cc}/u);
    for (const output of [raw, cases.text.failure]) {
      expect(output).toContain(`\\x1b[2J\\x07${MARKUP}`);
      expect(output).toContain('back\\x08\\x0dover\\x00');
    }
  });

  test('leaves messages that give the whole model', async () => {
    const { scenarios, hooks, isFinished, success } = await readRun(made.path('reports/messages.ndjson'));
    expect({ isFinished, success }).toEqual({ isFinished: true, success: false });
    expect(hooks.map(({ kind }) => kind)).toEqual(['start-up', 'teardown']);
    expect(scenarios[0]).toMatchObject({ id: 'features/a.feature:3', tags: ['@fine'], status: 'passed' });
    const [first, second] = scenarios.map(({ attempts }) => attempts[0].journal);
    expect(first).toMatchObject({ environment: 'local', resources: [{ name: 'app', section: 'services' }] });
    expect(first.startUp.startServices).toBeGreaterThan(0);
    expect(second.startUp).toBeUndefined();
    expect(second.reset).toBeGreaterThan(0);
    expect(second.events.filter(({ kind }) => kind === 'http-request').map(({ step }) => step)).toEqual([0, 3]);
  });
});

test.each([[[]], [['--parallel', '2']]])('a start-up failure %j is told once, masked, and reported', async (flags) => {
  const made = project({
    'environments/coldframe.yml': `services: { app: { command: [node, -e, "console.log('bad key', process.env.API_TOKEN); process.exit(3)"], ready: { log: up } } }`,
    'features/a.feature': 'Feature: f\n  Scenario: s\n    Then "app" logs "x"',
  });
  const { code, output } = await made.cucumber(flags, { env: { API_TOKEN: 'from-the-shell' } });
  expect(code).toBe(1);
  expect(output.match(/exited with code 3/g), output).toHaveLength(1);
  expect(output).not.toMatch(/^\s+at |from-the-shell/m);
  const cases = junitCases(made.path('reports/junit.xml'));
  expect(cases['The start-up failed'].error).toContain('bad key ***');
  expect(cases.s.error).toContain('ended before this scenario began');
  expect(readFileSync(made.path('reports/coldframe.html'), 'utf8')).toContain('<title>Failed');
});

test("a failing AfterAll fails the reports, and hides no scenario's result", async () => {
  const made = project({
    'environments/coldframe.yml': 'services: {}',
    'features/a.feature': 'Feature: f\n  Scenario: s\n    Then it passes',
    'step-definitions/steps.ts': `
      import { AfterAll, Then } from '@cucumber/cucumber';
      Then('it passes', () => {});
      AfterAll(() => { throw new Error('cannot tidy up'); });`,
  });
  const { code, output } = await made.cucumber();
  expect(code).toBe(1);
  expect(output).toContain('1 scenario (1 passed)');
  expect(junitCases(made.path('reports/junit.xml'))['The teardown failed'].error).toContain('cannot tidy up');
});
