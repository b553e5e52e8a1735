import { cpSync, mkdirSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Routes } from '../../src/queues/amqp/routes.ts';
import { kafkaSyntax } from '../../src/queues/kafka/syntax.ts';
import { mqttSyntax } from '../../src/queues/mqtt/syntax.ts';
import { natsSyntax } from '../../src/queues/nats/syntax.ts';
import { project, ROOT, startLane } from '../support/project.ts';

const syntaxes = { mqtt: mqttSyntax, nats: natsSyntax, amqp: new Routes('events'), kafka: kafkaSyntax };

test.each([
  ['mqtt', 'a/#', ['a', 'a/b/c', 'a/+'], ['ab', 'b/a', '#']],
  ['mqtt', '+/b', ['a/b', '/b'], ['a/b/c', '$SYS/b', '+/+']],
  ['nats', 'a.>', ['a.b', 'a.*.c'], ['a', 'b.a']],
  ['nats', '>', ['a'], ['_INBOX.x', '$JS.API.INFO']],
  ['nats', 'a.*', ['a.b'], ['a.>', 'a.b.c']],
  ['amqp', 'a.#.z', ['a.z', 'a.b.c.z', 'events/a.z'], ['a.b', 'other/a.z']],
  ['kafka', 'a.*', ['a.', 'a.b.c'], ['ab', '*']],
])('on %s, %s', (kind, filter, covered, others) => {
  expect([...covered, ...others].filter((topic) => syntaxes[kind].covers(filter, topic))).toEqual(covered);
});

test.each([
  ['{ type: mqtt, topics: [a/#/b] }', /coldframe.yml:1: .*topics has "a\/#\/b"/],
  ['{ type: nsq, topics: [a.*] }', /no wildcards/],
  ['{ type: nats, topics: [a b] }', /no space/],
  ['{ type: kafka, url: "localhost:9092" }', /must look like kafka:\/\/host:port/],
  ['{ type: mqtt, topics: [a], protobuf: { a: t.A } }', /needs "proto"/],
  ['{ type: mqtt, topics: [ride], proto: t.proto, protobuf: { rdie: t.A } }', /Did you mean "ride"/],
  ['{ type: mqtt, topics: [a], proto: t.proto, protobuf: { a: A } }', /Did you mean "t.A"/],
])('%s is refused', async (queue, error) => {
  const files = { 't.proto': 'syntax = "proto3"; package t; message A {}' };
  await expect(startLane(`queues: { q: ${queue.replace(/\[(.*)\]/, '["$1"]')} }`, files)).rejects.toThrow(error);
});

test('a missing program gets the command that installs it', async () => {
  await expect(startLane('queues: { q: { type: nsq } }', {}, { env: { PATH: '' } })).rejects.toThrow(
    /Queue "q" .* needs the program "nsqd".*brew install nsq.*image: nsqio\/nsq/s,
  );
});

test('a missing driver gets the command that installs it', async () => {
  const drivers = { nats: '@nats-io/transport-node', amqp: 'amqplib', kafka: '@platformatic/kafka' };
  const queues = Object.fromEntries(Object.keys(drivers).map((type) => [type, { type }]));
  const made = project({
    'environments/coldframe.yml': JSON.stringify({ queues }),
    'start.js': "import { Lane } from 'coldframe'; await Lane.start().catch(({ message }) => console.log(message));",
  });
  // A copy of the package, which sees every dependency but the drivers.
  const copy = made.path('node_modules/coldframe');
  rmSync(copy);
  mkdirSync(join(copy, 'node_modules'), { recursive: true });
  for (const part of ['dist', 'package.json']) cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  const installed = realpathSync(join(ROOT, 'node_modules'));
  for (const name of readdirSync(installed)) {
    if (!Object.values(drivers).some((driver) => driver.split('/')[0] === name)) {
      symlinkSync(join(installed, name), join(copy, 'node_modules', name));
    }
  }
  const { output } = await made.spawn(['start.js']).done;
  for (const driver of Object.values(drivers)) expect(output).toContain(`npm install --save-dev ${driver}`);
});

test('a message needs one payload, and no unknown option', async () => {
  const lane = await startLane('queues: { q: { type: mqtt, topics: a } }');
  await lane.scenario(async (scenario) => {
    const queue = scenario.queue();
    await expect(queue.publish('a', { text: 'a', json: 1 })).rejects.toThrow(/exactly one of/);
    await expect(queue.publish('a', { text: 'a', header: {} })).rejects.toThrow(/Did you mean "headers"/);
    await expect(queue.expectNoMessage('a', undefined, { header: {} })).rejects.toThrow(/Did you mean "headers"/);
    await expect(queue.request('a', { text: 'a' })).rejects.toThrow(/Only NATS/);
  });
});

test('a scenario ends only when a delivery is acknowledged, and what a service retained at start-up stays', async () => {
  const lane = await startLane(
    `
    queues: { q: { type: mqtt, topics: [in, out, status] } }
    services: { slow: { command: [node, slow.js, "\${q.url}"], ready: { log: subscribed } } }`,
    {
      'slow.js': `
        import mqtt from 'mqtt';
        const client = await mqtt.connectAsync(process.argv[2]);
        await client.publishAsync('status', 'up', { retain: true, qos: 2 });
        client.handleMessage = ({ payload }, done) => setTimeout(() => (client.publish('out', payload), done()), 50);
        await client.subscribeAsync('in', { qos: 1 });
        console.log('subscribed');`,
    },
  );
  const first = await lane.beginScenario();
  await first.queue().publish('status', { text: 'down', retain: true });
  await first.queue().publish('in', { text: 'late' });
  await first.end();
  expect(first.queue().messages('out')).toHaveLength(1);

  await lane.reset();
  const { default: mqtt } = await import('mqtt');
  const client = await mqtt.connectAsync(lane.addressOf('q').url, { reconnectPeriod: 0 });
  const status = new Promise((resolve) => client.once('message', (_, payload) => resolve(String(payload))));
  await client.subscribeAsync('status');
  expect(await status).toBe('up');
  await client.endAsync();
});
