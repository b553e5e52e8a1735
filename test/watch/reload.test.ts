import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { PATIENTLY, startWatch } from './support.ts';

/** Each run tells what its one step sees. */
const steps = (top, seen) => `
  import { Given } from '@cucumber/cucumber';
  ${top}
  Given('a look', async () => console.error('saw', ${seen}));`;

const FILES = {
  'environments/coldframe.yml': `
    mocks: { peer: { type: http, handlers: ../mocks/peer.ts } }
    queues: { events: { type: mqtt, topics: [news] } }
    services:
      app:
        command: [sh, -c, 'echo "$$BROKER $$MOOD" >> ../starts.log; echo up; exec sleep 1000']
        environment: { BROKER: "\${events.url}" }
        ready: { log: up }`,
  'mocks/peer.ts': `
    export const id = String(Math.random());
    export const handlers = [];
    export const reset = () => { process.env.ID_OF_MOCK = id; };`,
  'features/a.feature': 'Feature: F\n  Scenario: a\n    Given a look',
  'lib/word.ts': `export const word = 'one';`,
  'node_modules/settings/index.js': 'module.exports = { list: [] };',
  'node_modules/modern/index.js': 'export const word = "modern";',
  'node_modules/modern/package.json': '{ "type": "module" }',
  'step-definitions/steps.ts': steps(`import { word } from '../lib/word.ts';`, 'word'),
};

describe.each(['module', 'commonjs'])('support code of the type "%s"', (type) => {
  let made;
  let watch;
  const starts = () => readFileSync(made.path('starts.log'), 'utf8').split('\n').slice(0, -1);
  /** What the step saw, how many starts of the service it took, and why a new process was needed. */
  async function save(files) {
    const before = starts().length;
    const output = await watch.save(files);
    expect(output).toContain('Passed: 1 scenario');
    const afresh = output.match(/Starting afresh, since (.*)\./)?.[1];
    return { saw: output.match(/^saw (.*)/m)?.[1], starts: starts().length - before, afresh };
  }
  const saveSteps = (top, seen = '0') => save({ 'step-definitions/steps.ts': steps(top, seen) });

  beforeAll(async () => {
    const folders = ['support', 'step-definitions', 'lib', 'mocks'];
    made = new Project(FILES);
    for (const folder of folders) made.write({ [`${folder}/package.json`]: JSON.stringify({ type }) });
    watch = startWatch(made);
    expect(await watch.result()).toContain('saw one');
  });
  afterAll(() => {
    watch.child.kill('SIGKILL');
    made.remove();
  });

  test('what steps import is loaded anew, also a file that was missing', async () => {
    expect(await watch.save({ 'lib/word.ts': `export { word } from './later.ts';` })).toContain('Failed before');
    expect(await save({ 'lib/later.ts': `export const word = 'two';` })).toEqual({ saw: 'two', starts: 0 });
  });

  test('a failure names the lines of the new code', async () => {
    const thrower = `import { fail } from '../lib/fail.js';`;
    const files = { 'lib/fail.js': 'export function fail() { throw new Error("It went wrong."); }' };
    await watch.save({ ...files, 'step-definitions/steps.ts': steps(thrower, 'fail()') });
    await expect
      .poll(() => watch.streams.stdout, PATIENTLY)
      .toMatch(/lib\/fail\.js:1:\d+[\s\S]*step-definitions\/steps\.ts:3:\d+/);
  });

  test('nothing stays in a package of what earlier code set', async () => {
    const using = `import settings from 'settings'; settings.list.push(1);`;
    await saveSteps(using);
    expect(await saveSteps(using, 'settings.list.length')).toEqual({ saw: '1', starts: 0 });
  });

  if (type === 'module') {
    test('variables begin anew in every run', async () => {
      await saveSteps('let runs = 0;', '++runs');
      expect(await save({ 'features/a.feature': `${FILES['features/a.feature']}\n` })).toEqual({ saw: '1', starts: 0 });
    });

    test('a start-up in which the hook does work of its own is repeated in every run', async () => {
      const hooks = readFileSync(made.path('support/hooks.ts'), 'utf8');
      const busy = hooks.replace('await lane.takeBaseline', 'await new Promise(setImmediate); $&');
      expect(await save({ 'support/hooks.ts': busy })).toMatchObject({ starts: 1 });
      expect(await save({ 'features/a.feature': FILES['features/a.feature'] })).toMatchObject({ starts: 1 });
      await save({ 'support/hooks.ts': hooks });
    });

    test('a BeforeAll that comes or goes repeats the start-up', async () => {
      const hook = `BeforeAll(() => {});`;
      expect(
        await save({ 'support/more.ts': `import { BeforeAll } from '@cucumber/cucumber'; ${hook}` }),
      ).toMatchObject({
        starts: 1,
      });
      expect(await save({ 'support/more.ts': '' })).toMatchObject({ starts: 1 });
      expect(await saveSteps('')).toMatchObject({ starts: 0 });
    });
  }

  test('steps and a mock that share a module have one copy of it, and the broker stays up', async () => {
    const late = `await import('../mocks/peer.ts').then((all) => (all.default ?? all).id === process.env.ID_OF_MOCK)`;
    expect(await saveSteps('', late)).toEqual({ saw: 'true', starts: 0 });
    expect(await saveSteps(`import { id } from '../mocks/peer.ts';`, 'id === process.env.ID_OF_MOCK')).toEqual({
      saw: 'true',
      starts: 1,
    });
    expect(new Set(starts()).size).toBe(1);
  });

  if (type === 'module') {
    test('services get the variables that the new code sets, and no others', async () => {
      await saveSteps(`process.env.MOOD = 'glad';`);
      await saveSteps('');
      expect(
        starts()
          .slice(-2)
          .map((line) => line.split(' ')[1]),
      ).toEqual(['glad', '']);
    });

    test('a change to chai goes with its code, and one to a global or the World takes a new process', async () => {
      await saveSteps(`import { config } from 'chai'; config.showDiff = false;`);
      const marking = `import { config } from 'chai'; globalThis.mark = 1;`;
      expect(await saveSteps(marking, 'config.showDiff')).toEqual({ saw: 'true', starts: 1 });
      const helping = `import { ColdframeWorld } from 'coldframe/cucumber'; ColdframeWorld.prototype.help = 1;`;
      expect(await saveSteps(helping, 'typeof mark')).toEqual({
        saw: 'undefined',
        starts: 1,
        afresh: 'the earlier code has changed globalThis.mark',
      });
      expect(await saveSteps(helping.replace(/;.*/, ';'), 'typeof ColdframeWorld.prototype.help')).toEqual({
        saw: 'undefined',
        starts: 1,
        afresh: 'the earlier code has changed ColdframeWorld.prototype.help',
      });
    });
  } else {
    test('a required chai that was changed takes a new process, as does any other required ES module', async () => {
      await saveSteps(`import { config } from 'chai'; config.showDiff = false;`);
      expect(await saveSteps(`import { config } from 'chai'; import 'modern';`, 'config.showDiff')).toEqual({
        saw: 'true',
        starts: 1,
        afresh: 'the earlier code has changed chai.config.showDiff',
      });
      expect((await saveSteps('')).afresh).toMatch(/modern\/index.js is an ES module that was loaded by require/);
    });
  }
});
