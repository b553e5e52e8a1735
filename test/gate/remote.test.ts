import { existsSync } from 'node:fs';
import { defineAction, defineCondition, Lane, Role, UnavailableError } from 'coldframe';
import { expect, onTestFinished, test } from 'vitest';
import { project, startLane } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';
import { standIn } from './stand-in.ts';

const OPENAPI = `
  openapi: 3.0.3
  info: { title: shop, version: '1' }
  paths:
    /{any}:
      parameters: [{ name: any, in: path, required: true, schema: { type: string } }]
      get: { responses: { '200': { description: ok, content: { application/json: {} } } } }`;

/** The base file names real addresses and commands, none of which may be touched. */
async function staging(overlay = '') {
  const [service, store] = [await standIn(({ url }) => [url === '/teapot' ? 418 : 200, {}]), await standIn()];
  onTestFinished(() => void [service.close(), store.close()]);
  const made = project({
    'environments/api.yml': OPENAPI,
    'environments/coldframe.yml': `
      mocks:
        payments: { type: http, port: ${store.port} }
        mail: { type: smtp }
      databases:
        db: { type: postgres, url: "postgres://me@127.0.0.1:${store.port}/db", migrations: "\${ONLY_LOCAL:?unset}", faults: true }
        cache: { type: redis, url: "redis://127.0.0.1:${store.port}" }
      queues:
        events: { type: mqtt, url: "mqtt://127.0.0.1:${store.port}", topics: [sold] }
      services:
        shop:
          command: [touch, started]
          prepare: [touch, started]
          ports: { http: auto }
          environment: { DB: "\${db.url}" }
          ready: { log: listening }
          stateful: true
          reset: { http: POST /reset }
          openapi: api.yml
          default: true
        worker: { image: worker, ports: { http: 8080 }, depends_on: [shop] }`,
    'environments/staging.yml': `remote: true\nservices: { shop: { url: "${service.url}" } }\n${overlay}`,
  });
  const start = async (env = {}) => {
    const lane = await Lane.start(made.laneOptions({ environment: 'staging', env }));
    onTestFinished(() => lane.stop());
    return lane;
  };
  return { made, service, store, start };
}

test('nothing is started, reset or connected to, and each lack is told with its reason', async () => {
  const { made, service, store, start } = await staging();
  const lane = await start();
  const needs = {
    'the mock "payments"': (scenario) => scenario.httpMock('payments'),
    'the SMTP mock': (scenario) => scenario.mailMock(),
    'the database with tables': (scenario) => scenario.database(),
    'the database "cache"': (scenario) => scenario.redis('cache'),
    'the queue': (scenario) => scenario.queue().expectNoMessage('sold'),
    'to stop, start or watch "shop"': (scenario) => scenario.service().restart(),
    'the logs of "shop"': (scenario) => scenario.service().expectNoLog('error'),
    'to cut or delay the link to "db"': (scenario) => scenario.link('db'),
    'the service "worker", which has no "url" there': (scenario) => scenario.http('worker'),
  };
  for (const [need, use] of Object.entries(needs)) {
    const error = await lane.scenario(use).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnavailableError);
    expect(error.message).toBe(`Not runnable in the remote environment "staging": it needs ${need}.`);
  }
  const misspelt = await lane.scenario((scenario) => scenario.httpMock('paymnets')).catch((thrown) => thrown);
  expect(misspelt).not.toBeInstanceOf(UnavailableError);
  expect(misspelt.message).toContain('Did you mean "payments"?');
  await lane.stop();
  expect([service.seen, store.connections(), existsSync(made.path('environments/started'))]).toEqual([[], 0, false]);
});

test('a step that names no service is never sent to another one than locally', async () => {
  const { made, service, start } = await staging();
  made.write({ 'environments/staging.yml': `remote: true\nservices: { worker: { url: "${service.url}" } }` });
  await expect((await start()).scenario((scenario) => scenario.http().get('/a'))).rejects.toThrow(
    '"shop", which has no',
  );
});

test('Cucumber reports what cannot run as skipped, with the reason, from a step or a hook', async () => {
  const { made } = await staging();
  made.write({
    'support/stubs.ts': `
      import { Before } from '@cucumber/cucumber';
      Before('@stubbed', function () { this.scenario.httpMock('payments'); });`,
    'features/a.feature': `
      Feature: a
        Scenario: calls
          When I send a GET request to "/a"
        Scenario: restarts
          When "shop" is restarted
        @stubbed
        Scenario: stubs
          When I send a GET request to "/a"`,
  });
  const { stdout } = await made.cucumber([], { env: { COLDFRAME_ENV: 'staging' } });
  expect(Object.values(verdicts(made)).map(({ status }) => status)).toEqual(['PASSED', 'SKIPPED', 'SKIPPED']);
  expect(stdout).toMatch(/restarts # features\/a.feature:4\n +Not runnable in the remote environment "staging"/);
  expect(stdout).toContain('it needs the mock "payments"');
});

test("headers come from the environment, the run and the actor, and each scenario's trace is its own", async () => {
  const { service, start } = await staging('headers: { X-A: env, x-b: env, x-c: env, x-d: env }');
  const lane = await start({ COLDFRAME_HEADERS: 'X-B: run\nx-c: run: 1' });
  const call = async (scenario) => {
    scenario.actor().setHeader('X-C', 'actor');
    scenario.actor().setHeader('x-d', null);
    await scenario.http().get('/a');
    await scenario.actor('Ana').http().get('/a');
    return scenario.traceparent;
  };
  const traces = [await lane.scenario(call), await lane.scenario(call)];
  const sent = service.seen.map(({ headers }) => ['x-a', 'x-b', 'x-c', 'x-d'].map((name) => headers[name]));
  expect(sent.slice(0, 2)).toEqual([
    ['env', 'run', 'actor', undefined],
    ['env', 'run', 'run: 1', 'env'],
  ]);
  expect(service.seen.map(({ headers }) => headers.traceparent)).toEqual([traces[0], traces[0], traces[1], traces[1]]);
  expect(traces[0]).toMatch(/^00-[\da-f]{32}-[\da-f]{16}-01$/);
  expect(traces[0]).not.toBe(traces[1]);
});

test('default headers and the trace reach a gRPC server as metadata', async () => {
  const proto = 'syntax = "proto3"; service Echo { rpc Say(Word) returns (Word); } message Word {}';
  const peer = await startLane('mocks: { echo: { type: grpc, proto: echo.proto } }', { 'echo.proto': proto });
  const url = `grpc://${peer.addressOf('echo').address}`;
  const config = `{ remote: true, headers: { x-a: env, x-b: env }, services: { echo: { url: "${url}", proto: echo.proto } } }`;
  const lane = await startLane(config, { 'echo.proto': proto });
  await peer.scenario(async (far) => {
    far.grpcMock().answer('Echo/Say', { body: {} });
    const traceparent = await lane.scenario(async (scenario) => {
      scenario.actor().setHeader('x-b', 'actor');
      await scenario.grpc().call('Echo/Say', {});
      return scenario.traceparent;
    });
    expect(far.events[0].metadata).toMatchObject({ 'x-a': 'env', 'x-b': 'actor', traceparent });
  });
});

test('clean-ups reach the service in reverse order, even after a fault that stops all calls', async () => {
  const { service, start } = await staging();
  const doomed = (await start()).scenario(async (scenario) => {
    for (const path of ['/first', '/second']) scenario.cleanUp(() => scenario.http().get(path));
    await scenario.http().get('/teapot');
  });
  await expect(doomed).rejects.toThrow('418');
  expect(service.seen.map(({ url }) => url)).toEqual(['/teapot', '/second', '/first']);
});

test.each([
  ['{ remote: true, services: { a: { command: x } } }', {}, 'at least one service needs a "url"'],
  ['{ remote: true, services: { a: { url: "http://127.0.0.1:1", ownr: x } } }', {}, '"owner"'],
  ['headers: { "a b": c }', {}, 'headers.a b is no header'],
  ['{}', { COLDFRAME_HEADERS: 'a: b\nno-colon' }, 'Header 2 of COLDFRAME_HEADERS must read "Name: value"'],
])('refuses %s %j', async (config, env, problem) => {
  await expect(Lane.open(project({ 'environments/coldframe.yml': config }).laneOptions({ env }))).rejects.toThrow(
    problem,
  );
});

test('a role keeps its state, and a condition waits, fails at its limit and never passes on false', async () => {
  class Counter extends Role {
    count = 0;
  }
  const add = defineAction('add', (me, amount) => (me.count += amount));
  const reaches = defineCondition('reaches', async (me, goal) => (await add(me, 1)) >= goal);
  const lane = await startLane('{}');
  await lane.scenario(async (scenario) => {
    await reaches(scenario.actor('Ana').as(Counter), 3);
    expect(['Ana', 'Rui'].map((name) => scenario.actor(name).as(Counter).count)).toEqual([3, 0]);
    await expect(reaches.within(20)(scenario.actor('Ana').as(Counter), 1e9)).rejects.toThrow(
      'The check returned false.\nWaited 20 ms.',
    );
    expect(() => add(scenario.actor('Ana'), 1)).toThrow('takes a role first');
  });
  const forgetful = lane.scenario((scenario) => void reaches.within(20)(scenario.actor().as(Counter), 1e9));
  await expect(forgetful).rejects.toThrow('Nothing waited for reaches()');
});
