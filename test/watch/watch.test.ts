import { randomUUID } from 'node:crypto';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { accepts, processesWith } from '../support/leftovers.ts';
import { Project, project } from '../support/project.ts';
import { PATIENTLY, startWatch } from './support.ts';

/** Answers with the word that `prepare` built, and writes that word to the database as it starts. */
const SERVER = `
  import { appendFileSync, readFileSync } from 'node:fs';
  import { createServer } from 'node:http';
  import pg from 'pg';
  const word = readFileSync('built/word', 'utf8');
  const pool = new pg.Pool({ connectionString: process.env.DB }).on('error', () => {});
  await pool.query('insert into words values ($1)', [word]);
  const { DB, BROKER, PORT, PEER, MOOD } = process.env;
  appendFileSync('../starts.log', JSON.stringify({ DB, BROKER, PORT }) + '\\n');
  createServer(async (request, response) => {
    const { rows } = await pool.query('select * from words order by word');
    const peer = await (await fetch(PEER)).json();
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ word, words: rows.map((row) => row.word), peer, mood: MOOD }));
  }).listen(PORT, '127.0.0.1');`;

const config = (mood) => `
  mocks: { peer: { type: http, handlers: ../mocks/peer.js } }
  databases: { db: { type: postgres, migrations: ../app/migrations, fixtures: fixtures } }
  queues: { events: { type: mqtt, topics: [news] } }
  services:
    app:
      command: [node, server.js]
      working_dir: ../app
      prepare: [sh, -c, 'mkdir -p built && cp word built/word && date +%N > built/stamp']
      ports: { http: auto }
      default: true
      environment: { PORT: "\${app.port}", DB: "\${db.url}", BROKER: "\${events.url}", PEER: "\${peer.url}", MOOD: ${mood} }
    lone:
      command: [sh, run.sh]
      working_dir: ../lone
      environment: { PEER: "\${peer.url}" }
      ready: { log: up }`;
const LONE = 'printf x >> ../lone.log; echo up; exec sleep 1000';
const peer = (text) => `
  import { http, HttpResponse } from 'msw';
  export default [http.get('*/', () => HttpResponse.json('${text}'))];`;
const asks = (name, expected) => `
  Scenario: ${name}
    When I send a GET request to "/"
    Then the response matches:
      """
      ${JSON.stringify(expected)}
      """`;
const LITTERS = `
  Scenario: litters
    Given the table "words" has the rows:
      | word   |
      | litter |`;
const feature = (...scenarios) => `Feature: F${scenarios.join('')}\n`;
const STEPS = `
  import { existsSync } from 'node:fs';
  import { setTimeout as pause } from 'node:timers/promises';
  import { Before, Given } from '@cucumber/cucumber';
  import { verdict } from '../lib/verdict.js';
  Before(({ pickle }) => console.error('began', pickle.name));
  Given('all is well', () => { if (verdict === 'ill') throw new Error(verdict); return verdict; });
  Given('the gate opens', async () => { while (!existsSync('gate.log')) await pause(10); });`;
const SIMPLE = {
  'step-definitions/steps.ts': STEPS,
  'lib/verdict.js': `export const verdict = 'well';`,
};
const began = (output) => [...output.matchAll(/^began (.*)/gm)].map(([, name]) => name);

describe('one session, save after save', () => {
  const mark = randomUUID();
  let made;
  let watch;
  const starts = () => readFileSync(made.path('starts.log'), 'utf8').trim().split('\n').map(JSON.parse);
  const loneStarts = () => readFileSync(made.path('lone.log'), 'utf8').length;
  const servers = () => starts().map(({ DB, BROKER }) => `${DB} ${BROKER}`);

  beforeAll(async () => {
    made = new Project({
      ...SIMPLE,
      '.gitignore': 'built/',
      'environments/coldframe.yml': config('calm'),
      'environments/fixtures/words.yml': '- word: fixed',
      'app/migrations/1.sql': 'create table words (word text primary key);',
      'app/server.js': SERVER,
      'app/word': 'one',
      'lone/run.sh': LONE,
      'mocks/peer.js': peer('hello'),
      'features/a.feature': feature('\n  Scenario: a\n    Given all is well'),
      'features/b.feature': feature(asks('b', { word: 'one', words: ['fixed', 'one'] })),
    });
    watch = startWatch(made, [], { MARK: mark });
    expect(await watch.result()).toContain('Passed: 2 scenarios');
  });
  afterAll(() => {
    watch.child.kill('SIGKILL');
    made.remove();
  });

  test('a feature saved by a rename runs alone, and nothing restarts', async () => {
    made.write({ 'features/b.feature.tmp': feature(asks('b', { word: 'two', words: ['fixed', 'two'] })) });
    renameSync(made.path('features/b.feature.tmp'), made.path('features/b.feature'));
    const output = await watch.result();
    expect([began(output), starts().length]).toEqual([['b'], 1]);
    expect(output).toMatch(/The report is in [\s\S]*Failed: 1 of 1 scenario/);
  });

  test('a feature that does not parse is told, and a green part names what still fails', async () => {
    expect(await watch.save({ 'features/new/c.feature': 'Feature: C\n  Scenario: c\n    Given x\n  oops' })).toMatch(
      /c\.feature does not parse[\s\S]*Failed before/,
    );
    const output = await watch.save({ 'features/new/c.feature': feature(asks('c', { peer: 'hello' })) });
    expect(output).toMatch(/Passed: 1 scenario, .* Still failing from before: 1 scenario/);
    rmSync(made.path('features/new/c.feature'));
    expect(await watch.result()).toContain('No selected scenario');
  });

  test("changed code is prepared and restarted, failures first, without the old code's rows", async () => {
    const output = await watch.save({ 'app/word': 'two' });
    expect(output).toContain('Passed: 2 scenarios');
    expect(output).not.toContain('out of date');
    expect([began(output), starts().length, new Set(servers()).size]).toEqual([['b', 'a'], 2, 1]);
    expect(loneStarts()).toBe(1);
  });

  test('a service that the change has nothing to do with stays up, and its data goes back to its baseline', async () => {
    await watch.save({ 'features/z.feature': feature(LITTERS) });
    expect(await watch.save({ 'lone/run.sh': `${LONE} # edited` })).toContain('Passed: 3 scenarios');
    expect([starts().length, loneStarts()]).toEqual([2, 2]);
  });

  test('changed steps restart nothing, even after they failed to load', async () => {
    rmSync(made.path('features/z.feature'));
    expect(await watch.save({ 'step-definitions/steps.ts': 'export const' })).toContain('Failed before');
    expect(await watch.save({ 'step-definitions/steps.ts': STEPS.replace('began', 'began anew') })).toMatch(
      /began anew a[\s\S]*Passed: 2 scenarios/,
    );
    made.write({ 'step-definitions/steps.ts': STEPS });
    await watch.result();
    expect([starts().length, loneStarts()]).toEqual([2, 2]);
  });

  test('a service that no longer starts recovers at the next save, on the same servers', async () => {
    expect(await watch.save({ 'app/server.js': 'syntax error' })).toMatch(/SyntaxError[\s\S]*Failed before/);
    expect(await watch.save({ 'app/server.js': SERVER })).toContain('Passed: 2 scenarios');
    expect(new Set(servers()).size).toBe(1);
  });

  test('migrations and fixtures are applied on the same server, also after a broken one', async () => {
    expect(await watch.save({ 'app/migrations/2.sql': 'nonsense;' })).toMatch(/nonsense[\s\S]*Failed before/);
    expect(await watch.save({ 'app/migrations/2.sql': 'create table more (id int);' })).toContain('Passed: 2');
    expect(await watch.save({ 'environments/fixtures/words.yml': '- word: other' })).toContain('Failed: 1 of 2');
    expect(new Set(servers()).size).toBe(1);
  });

  test('a save during a run causes another', async () => {
    made.write({
      'features/b.feature': feature('\n  Scenario: gated\n    Given the gate opens', asks('b', { word: 'six' })),
    });
    await watch.next(/began gated/);
    made.write({ 'app/word': 'six', 'gate.log': '' });
    expect(await watch.next(/Changed: app\/word[\s\S]*Waiting for changes\.\n/)).toMatch(
      /Failed: 1 of 2[\s\S]*Passed: 3/,
    );
  });

  test('a mock is loaded anew beside the same servers, and the configuration by a new process', async () => {
    const earlier = servers().at(-1);
    const output = await watch.save({
      'features/b.feature': feature(asks('b', { peer: 'goodbye', mood: 'glad' })),
      'mocks/peer.js': peer('goodbye'),
    });
    expect(output).toContain('Failed: 1 of 2');
    expect(watch.streams.stdout).toMatch(/"peer": ?"goodbye"/);
    expect(servers().at(-1)).toBe(earlier);
    expect(await watch.save({ 'environments/coldframe.yml': config('glad') })).toMatch(/afresh[\s\S]*Passed: 2/);
  });

  test('Ctrl-C leaves nothing', async () => {
    watch.child.kill('SIGINT');
    expect((await watch.done).code).toBe(0);
    expect(await accepts(starts().at(-1).PORT)).toBe(false);
    if (process.platform === 'linux') expect(processesWith(`MARK=${mark}`)).toEqual([]);
  });
});

const IDLE = 'command: [node, -e, "setInterval(() => {}, 1000)"]';
const TAGGED = feature(
  '\n  @x\n  Scenario: one\n    Given all is well\n  @x\n  Scenario: two\n    Given all is well\n  Scenario: one more\n    Given all is well',
);

function watching(files, args, env) {
  const made = project({ ...SIMPLE, 'features/a.feature': TAGGED, ...files });
  const mark = randomUUID();
  const watch = startWatch(made, args, { ...env, MARK: mark });
  onTestFinished(() => void watch.child.kill('SIGKILL'));
  async function expectNothingLeftAfter(signal) {
    made.write({ 'features/a.feature': feature('\n  @x\n  Scenario: gated one\n    Given the gate opens') });
    await watch.next(/began gated/);
    watch.child.kill(signal);
    if (process.platform === 'linux') await expect.poll(() => processesWith(`MARK=${mark}`), PATIENTLY).toEqual([]);
  }
  return { ...watch, expectNothingLeftAfter };
}

test('keeps to its flags, reruns on Enter, fails a run that tested nothing, and leaves nothing after Ctrl-C in a run', async () => {
  const watch = watching(
    {
      'other/base.yml': 'services: { app: { command: [no-such-program] } }',
      'other/good.yml': `services: { app: { ${IDLE} } }`,
      'features/z.feature': TAGGED,
    },
    ['features/a.feature', '--tags', '@x', '--name', 'one', '--config', 'other/base.yml', '--env', 'good'],
  );
  expect(began(await watch.result())).toEqual(['one']);
  watch.child.stdin.write('\n');
  expect(await watch.result()).toContain('Passed: 1 scenario');
  // Cucumber itself passes a run in which everything was skipped.
  expect(await watch.save({ 'lib/verdict.js': `export const verdict = 'skipped';` })).toMatch(
    /was skipped[\s\S]*Failed/,
  );
  await watch.expectNothingLeftAfter('SIGINT');
});

test('an output of prepare that git does not ignore cannot keep it running, and kill -9 leaves nothing', async () => {
  const watch = watching({
    'environments/coldframe.yml': `
      services: { app: { ${IDLE}, prepare: [node, -e, "fs.writeFileSync('stamp', String(Math.random()))"] } }`,
  });
  await watch.next(/environments(\/stamp)? changes in every run/);
  expect(await watch.result()).toContain('Passed: 3');
  await watch.expectNothingLeftAfter('SIGKILL');
});

test.each([
  [['features/none.feature'], '', {}, 'features/none.feature does not exist'],
  [[], ', watch: ../scr', {}, /watch.* names scr, which is no file or folder/],
  [[], '', { COLDFRAME_ATTACH: 'app' }, 'COLDFRAME_ATTACH cannot go together'],
])('refuses %j%s %j', async (args, keys, env, message) => {
  const { code, stderr } = await watching(
    { 'environments/coldframe.yml': `services: { app: { ${IDLE}${keys} } }` },
    args,
    env,
  ).done;
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});
