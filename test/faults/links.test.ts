import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { DelayLine } from '../../src/faults/delay-line.ts';
import { COUNTER, counterKeys } from '../support/counter-service.ts';
import { Project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

const get = (path, status) => `When I send a GET request to "${path}"\n        Then the response status is ${status}`;

const suite = new Project({
  'environments/coldframe.yml': `
    mocks:
      partner: { type: http, faults: true }
      plain: { type: http }
      unused: { type: http, faults: true }
    queues:
      events: { type: mqtt, topics: [ping], faults: true }
    services:
      backend: { ${counterKeys('backend')}, faults: true }
      app:
        command: [node, app.js]
        default: true
        ports: { http: auto }
        environment: { PORT: "\${app.port}", partner: "\${partner.url}", backend: "http://\${backend.address}", BROKER: "\${events.url}" }`,
  'environments/counter.js': COUNTER,
  // Its broker client never reconnects, and "/partner?50" gives up after 50 ms.
  'environments/app.js': `
    import { createServer } from 'node:http';
    import mqtt from 'mqtt';
    const broker = await mqtt.connectAsync(process.env.BROKER, { reconnectPeriod: 0 });
    broker.on('error', () => {}).on('close', () => console.log('lost the broker'));
    createServer(async (request, response) => {
      const [name, patience = 60000] = request.url.slice(1).split('?');
      try {
        if (name === 'ping') broker.publish('ping', '{}');
        else await (await fetch(process.env[name], { signal: AbortSignal.timeout(Number(patience)) })).text();
      } catch (error) {
        response.statusCode = error.name === 'TimeoutError' ? 504 : 502;
      }
      response.end();
    }).listen(process.env.PORT, '127.0.0.1');`,
  'features/links.feature': `
    Feature: links
      Scenario: passes: a mock's link is cut and restored
        Given "partner" answers GET "/" with status 200
        ${get('/partner', 200)}
        When the link to "partner" is cut
        ${get('/partner', 502)}
        When the link to "partner" is restored
        ${get('/partner', 200)}
        And "partner" received GET "/" 2 times
      Scenario: passes: a service's link is cut for other services, and not for the tester
        When the link to "backend" is cut
        ${get('/backend', 502)}
        When I send a GET request to "/" on "backend"
        Then the response status is 200
      Scenario: passes: the cut is undone, and a delay outlasts the caller's patience
        ${get('/backend', 200)}
        When the link to "backend" is delayed by 10 minutes
        ${get('/backend?50', 504)}
      Scenario: passes: the delay is undone, and a short one loses nothing
        ${get('/backend', 200)}
        When the link to "backend" is delayed by 20 ms
        ${get('/backend', 200)}
      Scenario: passes: a broker's open connection is cut
        When the link to "events" is cut
        Then "app" logs "lost the broker"
      Scenario: passes: a service that lost its connection is whole again
        ${get('/ping', 200)}
        And "ping" receives a message
      Scenario: not marked
        When the link to "plain" is cut
      Scenario: not used
        When the link to "unused" is cut
      Scenario: misspelt
        When the link to "partnr" is restored`,
});

let results;
beforeAll(async () => {
  await suite.cucumber();
  results = verdicts(suite);
});
afterAll(() => suite.remove());

test('links are cut, delayed, restored, and undone after the scenario', () => {
  const passing = Object.entries(results).filter(([name]) => name.startsWith('passes'));
  expect(passing).toHaveLength(6);
  for (const [name, result] of passing) expect(result, name).toEqual({ status: 'PASSED', message: '' });
});

test.each([
  ['not marked', 'needs "faults: true"'],
  ['not used', 'none uses the link to "unused"'],
  ['misspelt', 'Did you mean "partner"?'],
])('a fault on a link that is %s is an error', (name, message) => {
  expect(results[name]).toEqual({ status: 'FAILED', message: expect.stringContaining(message) });
});

test('delays overlap and keep the order, and the end comes after the last byte', async ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const line = new DelayLine(() => 100);
  let received = '';
  line.on('data', (chunk) => (received += chunk)).on('end', () => (received += '.'));
  const after = (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds).then(() => received);
  line.write('a');
  await after(10);
  line.end('b');
  expect([await after(89), await after(1), await after(10)]).toEqual(['', 'a', 'ab.']);
});
