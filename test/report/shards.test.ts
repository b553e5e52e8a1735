import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readRun } from '../../src/report/run/read-run.ts';
import { balance } from '../../src/report/shards/balance.ts';
import { SHARD_MEDIA_TYPE } from '../../src/report/shards/manifest.ts';
import { merge } from '../../src/report/shards/merge.ts';
import { shardFromEnvironment } from '../../src/report/shards/shard.ts';
import { Project } from '../support/project.ts';
import { junitCases } from './junit-cases.ts';
import { NAMES, SHARDED } from './sharded-suite.ts';

const made = new Project(SHARDED);
afterAll(() => made.remove());

const run = (folder, env, args = []) => made.cucumber(args, { env: { COLDFRAME_REPORTS_DIR: folder, ...env } });
const fileOf = (folder) => `${folder}/messages.ndjson`;
const part = async (folder) => ({ file: folder, run: await readRun(made.path(fileOf(folder))) });
const namesIn = async (folder) => (await part(folder)).run.scenarios.map(({ name }) => name);
const problemsOf = async (...folders) => merge(await Promise.all(folders.map(part))).problems.join('\n');

describe('four shards as separate processes', () => {
  const ALL = [1, 2, 3, 4].map((index) => `four/shard-${index}`);
  let results;
  beforeAll(async () => {
    results = await Promise.all([
      run('four', { CI_NODE_INDEX: '1', CI_NODE_TOTAL: '4' }),
      run('four', { JOB_COMPLETION_INDEX: '1', COLDFRAME_SHARD_TOTAL: '4' }, ['--order', 'random']),
      run('four', { COLDFRAME_SHARD: '3/4' }),
      run('four', { COLDFRAME_SHARD: '4/4', COLDFRAME_TIMINGS: 'not-yet.json' }),
    ]);
  });

  test('run each scenario once, and merge into one report', async () => {
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
    const { code, output } = await made.coldframe(['report', ...ALL.map(fileOf)]);
    expect(code, output).toBe(0);
    expect(Object.keys(junitCases(made.path('reports/junit.xml')))).toEqual(NAMES);
    expect(readFileSync(made.path('reports/coldframe.html'), 'utf8')).toContain('<title>Passed');
    expect(Object.keys(JSON.parse(readFileSync(made.path('reports/timings.json'))).scenarios)).toHaveLength(6);
  });

  test('a missing shard fails the command and its JUnit file', async () => {
    const { code, stderr } = await made.coldframe(['report', ...ALL.slice(1), '--out', 'partial']);
    expect(code).toBe(1);
    expect(stderr).toMatch(/Shard 1 of 4 is missing[\s\S]*run by no shard:\n +features\/a.feature:\d+/);
    expect(junitCases(made.path('partial/junit.xml'))['The run failed'].error).toBeDefined();
  });

  test('a doubled shard fails', async () => {
    expect(await problemsOf(...ALL, ALL[0])).toMatch(/Shard 1 .* more than once[\s\S]*Run more than once/);
  });

  test.each([
    ['in a line', (text) => text.slice(0, -20)],
    ['between lines', (text) => text.slice(0, text.lastIndexOf('{"testRunFinished"'))],
    ['to nothing', () => ''],
  ])('a file that is cut %s fails', async (_, cut) => {
    made.write({ [fileOf('cut')]: Buffer.from(cut(readFileSync(made.path(fileOf(ALL[0])), 'utf8'))) });
    expect(await problemsOf('cut', ...ALL.slice(1))).toContain('cut is cut short');
  });

  test('a shard that saw other timings, and so took other scenarios, fails the merge', async () => {
    made.write({
      'slow.json': JSON.stringify({
        version: 1,
        scenarios: Object.fromEntries(NAMES.map((name) => [`features/a.feature#${name}`, name === 'c' ? 900 : 10])),
      }),
    });
    await run('timed', { COLDFRAME_SHARD: '1/4', COLDFRAME_TIMINGS: 'slow.json' });
    expect(await namesIn('timed/shard-1')).toEqual(['c']);
    expect(await problemsOf('timed/shard-1', ...ALL.slice(1))).toContain('run by no shard');
  });

  test('an empty shard passes with no lane, but is not of a run that selected other scenarios', async () => {
    const { code, stderr } = await run('few', { COLDFRAME_SHARD: '4/4' }, ['--name', '^a$', '--parallel', '1']);
    expect([code, stderr.match(/the lane \w+/g)]).toEqual([0, null]);
    expect(await problemsOf(...ALL.slice(0, 3), 'few/shard-4')).toContain('differ in the scenarios selected');
  });
});

test("Cucumber's --shard wins over the scheduler's variables, and may leave a shard empty", async () => {
  const env = { CI_NODE_INDEX: '2', CI_NODE_TOTAL: '2' };
  const results = await Promise.all([
    run('flag', env, ['--name', '^a$', '--shard', '1/2']),
    run('flag', env, ['--name', '^a$', '--shard=2/2']),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 0]);
  expect(results.map(({ stderr }) => stderr.match(/the lane \w+/g))).toEqual([
    ['the lane starts', 'the lane stops'],
    null,
  ]);
  expect(await problemsOf('flag/shard-1', 'flag/shard-2')).toBe('');
  expect(await problemsOf('flag/shard-1')).toBe('Shard 2 of 2 is missing.');
});

test('an empty selection fails when sharded too', async () => {
  const { code, stderr } = await run('none', { COLDFRAME_SHARD: '2/2' }, ['--name', 'nothing']);
  expect(code).toBe(1);
  expect(stderr).toContain('No scenario was selected');
  expect(junitCases(made.path('none/shard-2/junit.xml'))['The run failed'].error).toContain('No scenario');
});

test('one shard may skip everything, but not all of them', async () => {
  expect((await run('skipped', { COLDFRAME_SHARD: '1/2', RESULT: 'skipped' })).code).toBe(0);
  expect(await problemsOf('skipped/shard-1')).toContain('nothing was tested');
});

describe('shards that are not of one run', () => {
  const shard = (index, { count = 1, ...manifest } = {}) => {
    const body = JSON.stringify({ version: 1, index, total: 2, features: 'f', ...manifest });
    const scenarios = Array.from({ length: count }, (_, line) => ({ id: `${index}:${line}`, uri: `${index}`, line }));
    const run = { isFinished: true, success: true, scenarios, hooks: [], problems: [] };
    return { file: `s${index}`, run: { ...run, attachments: index ? [{ mediaType: SHARD_MEDIA_TYPE, body }] : [] } };
  };

  test.each([
    ['differ in the number of shards', [shard(2, { total: 3 })]],
    ['differ in their feature files', [shard(2, { features: 'g' })]],
    ['have 1, 2 scenarios', [shard(2, { count: 2 })]],
    ['s0 is no shard', [shard(2), shard(0)]],
  ])('%s', (problem, others) => {
    expect(merge([shard(1), shard(2)]).success).toBe(true);
    expect(merge([shard(1), ...others])).toMatchObject({
      success: false,
      problems: [expect.stringContaining(problem)],
    });
  });
});

test.each([
  ['package.json', /package.json:1 is not a Cucumber message/],
  ['absent.ndjson', /absent.ndjson does not exist/],
])('%s is refused', async (file, message) => {
  await expect(readRun(made.path(file))).rejects.toThrow(message);
});

test('COLDFRAME_SHARD=off, and a GitLab job that is not parallel, run everything', () => {
  expect(
    shardFromEnvironment({ COLDFRAME_SHARD: 'off', CI_NODE_INDEX: '1', JOB_COMPLETION_INDEX: '0' }),
  ).toBeUndefined();
  expect(shardFromEnvironment({ CI_NODE_TOTAL: '1' })).toBeUndefined();
});

test.each([
  [{ COLDFRAME_SHARD: '0/4' }, /0\/4, which is no shard/],
  [{ COLDFRAME_SHARD: 'two' }, /no shard/],
  [{ CI_NODE_INDEX: '1' }, /CI_NODE_TOTAL \(not set\)/],
  [{ JOB_COMPLETION_INDEX: '0' }, /Set COLDFRAME_SHARD_TOTAL/],
  [{ JOB_COMPLETION_INDEX: '4', COLDFRAME_SHARD_TOTAL: '4' }, /4 \(from 0\) of 4/],
])('%j is refused', (env, message) => {
  expect(() => shardFromEnvironment(env)).toThrow(message);
});

test('timings even out the load, and a new scenario counts as a typical one', () => {
  const items = NAMES.map((name) => ({ id: name, uri: 'u', name }));
  const timings = new Map(Object.entries({ 'u#a': 10, 'u#b': 10, 'u#c': 50, 'u#d': 10, 'u#e': 10 }));
  expect(balance(items, 2, timings).map((ids) => [...ids].join(''))).toEqual(['c', 'abdef']);
});
