import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';

const doc = (text, type = '') => `\n"""${type}\n${text}\n"""`;
const echo = (text, type) => `When I publish to "in/a":${doc(text, type)}`;
const receives = (text, type) => `Then "out/a" receives a message matching:${doc(text, type)}`;

const passing = {
  'a capture': [
    echo('{"id": 9007199254740993}'),
    receives('{"id": "{{any as id}}"}'),
    echo('[{{id}}]'),
    receives('[9007199254740993]'),
  ],
  'a greedy first claim': [echo('{"n": 1, "m": 1}'), echo('{"n": 1}'), receives('{"n": 1}'), receives('{"m": 1}')],
  'counts, without our own': [
    echo('1'),
    echo('2'),
    'Then "out/a" receives 2 messages',
    'And "in/a" receives no message',
    `And "out/+" on "events" receives 1 message matching:${doc('2')}`,
  ],
  'text that looks like JSON': [
    echo('42', 'text'),
    receives('42', 'text'),
    `And "out/a" receives no message matching:${doc('43')}`,
  ],
  'a binary file': [
    'When "Ana" publishes to "in/a" the file "a.bin"',
    'Then "out/a" receives a message matching the file "a.bin"',
  ],
  Protobuf: [
    `When I publish to "in/ride" as Protobuf:${doc('{"ride_id": "9007199254740993"}')}`,
    `Then "out/ride" receives a message matching:${doc('{"rideId": "9007199254740993", "paid": false}')}`,
  ],
  'the queue that has the topic': [`When I publish to "audit":${doc('1')}`, 'Then "audit" receives no message'],
};

const failing = {
  'another value': [
    [echo('{"id": 9007199254740993}'), receives('{"id": 9007199254740992}')],
    /differs:\s+\$\.id.*9007199254740992.*9007199254740993/s,
  ],
  'one message for two claims': [[echo('1'), receives('1'), receives('1')], /each message satisfies one claim/],
  'a captured message is not given up': [
    [echo('{"id": 1}'), echo('{"id": 2}'), receives('{"id": "{{any as id}}"}'), receives('{"id": "{{id}}"}')],
    /each message satisfies one claim/,
  ],
  'an earlier scenario': [['Then "out/a" receives a message'], /None came/],
  'another topic': [[echo('1'), 'Then "out/b" receives a message'], /Messages came on "out\/a"/],
  'a topic that is not watched': [
    [`When I publish to "in/astray":${doc('1')}`, 'Then "out/a" receives a message'],
    /None came. Outside the queue's "topics", messages came on "elsewhere"/,
  ],
  'our own message': [[echo('1'), 'Then "in/a" receives a message'], /None came(?!.*Outside)/],
  'an unwanted message': [[echo('1'), 'Then "out/a" receives no message'], /never, but it happened once/],
  'one too many': [[echo('1'), echo('1'), 'Then "out/a" receives 1 message'], /happened 2 times/],
  'other bytes': [
    ['When I publish to "in/a" the file "a.bin"', 'Then "out/a" receives a message matching the file "b.bin"'],
    /0xff01.*0xff00/s,
  ],
  'a misspelt topic in a publish': [[`When I publish to "audti":${doc('1')}`], /any queue. Did you mean "audit"/],
  'a misspelt topic in a claim of absence': [['Then "ot/a" on "events" receives no message'], /Did you mean "out\/\+"/],
  'a wildcard wider than the topics': [['Then "out/#" on "events" receives no message'], /not among the "topics"/],
  'a publish to a wildcard': [[`When I publish to "in/+":${doc('1')}`], /has a wildcard/],
  'a misspelt queue': [['Then "out/a" on "evnts" receives no message'], /Did you mean "events"/],
  'a key': [[`When I publish to "in/a" with the key "k":${doc('1')}`], /cannot carry a key/],
  'a header': [['Given I set the message header "a" to "b"', echo('1')], /cannot carry headers/],
  // This broker has neither, which shows that each claim hands them on. The contract of the queues compares them.
  ...Object.fromEntries(
    ['a message', '1 message', 'no message'].flatMap((count) => [
      [`a key of ${count}`, [[`Then "out/a" receives ${count} with the key "k"`], /cannot carry a key/]],
      [
        `a header of ${count}`,
        [[`Then "out/a" receives ${count} with the header "a" set to "b"`], /cannot carry headers/],
      ],
    ]),
  ),
  'an unwanted message that matches': [
    [
      echo('1'),
      'Then within 10 seconds, "out/a" receives a message',
      `And "out/a" receives no message matching:${doc('1')}`,
    ],
    /never, but it happened once/,
  ],
  'a count of other messages': [
    [echo('1'), `Then "out/a" receives 1 message matching:${doc('2')}`],
    /exactly once, but it did not happen/,
  ],
  'a misspelt Protobuf field': [
    [`Then "out/ride" receives no message matching:${doc('{"piad": true}')}`],
    /Did you mean "paid"/,
  ],
  'Protobuf without a type': [[`When I publish to "in/a" as Protobuf:${doc('{}')}`], /has no message type/],
  'bytes that are no Protobuf': [
    [
      'When I publish to "in/ride" the file "a.bin"',
      `Then "out/ride" receives no message matching:${doc('{"paid": true}')}`,
    ],
    /no valid t\.Ride/,
  ],
};

const scenario = (name, steps) => `Scenario: ${name}\n${steps.join('\n')}`;
const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 500ms, quiet: 50ms }
    queues:
      events: { type: mqtt, topics: [in/+, out/+], proto: t.proto, protobuf: { in/ride: t.Ride, out/ride: t.Ride } }
      other: { type: mqtt, topics: audit }
    services:
      echo: { command: [node, echo.js, "\${events.url}"], ready: { log: subscribed } }`,
  'environments/t.proto': 'syntax = "proto3"; package t; message Ride { int64 ride_id = 1; bool paid = 2; }',
  'environments/echo.js': `
    import mqtt from 'mqtt';
    const client = await mqtt.connectAsync(process.argv[2]);
    client.on('message', (topic, payload) =>
      client.publish(topic === 'in/astray' ? 'elsewhere' : topic.replace('in', 'out'), payload, { qos: 1 }));
    await client.subscribeAsync('in/+', { qos: 1 });
    console.log('subscribed');`,
  'features/a.bin': Buffer.from([255, 0]),
  'features/b.bin': Buffer.from([255, 1]),
  'features/queues.feature': [
    'Feature: queues',
    ...Object.entries(passing).map(([name, steps]) =>
      scenario(
        name,
        steps.map((step) => step.replace(/^(Then|And) (?!.*no message)/, '$1 within 10 seconds, ')),
      ),
    ),
    ...Object.entries(failing).map(([name, [steps]]) => scenario(name, steps)),
  ].join('\n'),
});

let results;
beforeAll(async () => {
  const { output } = await suite.cucumber();
  expect(output).toMatch(/\d+ scenarios/);
  results = verdicts(suite);
});
afterAll(() => suite.remove());

test.each(Object.keys(passing))('passes: %s', (name) => {
  expect(results[name]).toEqual({ status: 'PASSED', message: '' });
});

test.each(Object.keys(failing))('fails: %s', (name) => {
  expect(results[name].status).toBe('FAILED');
  expect(results[name].message).toMatch(failing[name][1]);
});

test('every check has failed in some scenario', () => {
  expect(unfailedChecks(suite, 'queues')).toEqual([]);
});
