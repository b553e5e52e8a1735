import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project, project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 100ms, quiet: 10ms }
    mocks: { payments: { type: http } }
    databases: { db: { type: postgres, migrations: schema.sql } }
    queues: { events: { type: mqtt, topics: [paid] } }
    services: { app: { command: [node, app.js], ports: { http: auto }, environment: { PORT: "\${app.port}" } } }`,
  'environments/schema.sql': 'create table rides (id integer);',
  'environments/app.js': `
    import { createServer } from 'node:http';
    createServer((_, response) => response.setHeader('content-type', 'text/html').end('<p>'))
      .listen(process.env.PORT, '127.0.0.1');`,
});
let lane;

beforeAll(async () => {
  lane = await Lane.start(suite.laneOptions());
});
afterAll(async () => {
  await lane?.stop();
  suite.remove();
});

test.each([
  ['expectCall', (scenario) => scenario.httpMock().expectCall('POST /charges')],
  ['expectNoCall', (scenario) => scenario.httpMock().expectNoCall('POST /charges')],
  ['expectCount', (scenario) => scenario.database().table('rides').expectCount(7)],
  ['expectOnlyChanged', (scenario) => scenario.database().expectOnlyChanged(['rides'])],
  ['expectMessage', (scenario) => scenario.actor('Ana').queue().expectMessage('paid')],
  ['expectLog', (scenario) => scenario.service().expectLog('hello')],
  ['expectElement', (scenario) => scenario.response.expectElement('table')],
  ['eventually', (scenario) => scenario.eventually(() => false)],
])('%s without its await fails its own scenario', async (name, claim) => {
  const forgetful = lane.scenario(async (scenario) => {
    await scenario.http().get('/');
    claim(scenario);
  });
  await expect(forgetful).rejects.toThrow(`Nothing waited for ${name}()`);
});

test('a claim may be awaited later', () =>
  lane.scenario(async (scenario) => {
    const calls = scenario.httpMock().answer('GET /a').expectCall('GET /a', {}, { within: 30_000 });
    await fetch(`${lane.addressOf('payments').url}/a`);
    expect(await calls).toHaveLength(1);
  }));

test.each([
  ['returned false', (scenario) => scenario.eventually(async () => false)],
  ['number of milliseconds, not "2s"', (scenario) => scenario.service().expectNoLog('x', { for: '2s' })],
  ['Unknown option "timeout"', (scenario) => scenario.httpMock().expectNoCall('GET /a', {}, { timeout: 5 })],
  ['where the expected body belongs', (scenario) => scenario.queue().expectNoMessage('paid', { within: 5 })],
  [
    'Unknown option "path"',
    async (scenario) => (await scenario.http().get('/')).expect('matches', '<p>', { path: '$.a' }),
  ],
])('a slip that would pass is told: %s', async (message, slip) => {
  await expect(lane.scenario(slip)).rejects.toThrow(message);
});

test('a stray rejection during a reset costs one scenario, and not all that follow', async () => {
  const made = project({
    'environments/coldframe.yml': 'resources: { stray: { type: ./stray.js } }',
    'environments/stray.js': `
      import { setImmediate } from 'node:timers/promises';
      let resets = 0;
      async function reset() {
        if (++resets > 1) return;
        Promise.reject(new Error('stray'));
        for (let turn = 0; turn < 100; turn++) await setImmediate();
      }
      export default { keys: {}, create: () => ({ start() {}, stop() {}, reset }) };`,
    'features/a.feature': `Feature: a\n${['a', 'b', 'c', 'd'].map((name) => `Scenario: ${name}\n* all contracts are ignored\n`).join('')}`,
  });
  await made.cucumber();
  expect(Object.values(verdicts(made)).map(({ status }) => status)).toEqual(['PASSED', 'FAILED', 'PASSED', 'PASSED']);
});
