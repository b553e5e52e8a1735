import { afterAll, beforeAll, expect, test } from 'vitest';
import { COUNT, ECHO, labService, PROTO, SUM } from '../grpc/lab.ts';
import { Project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';

const doc = (json) => `\n"""\n${json}\n"""`;
const viaRelay = (method, json) => `When I call "${method}" on "relay" with:${doc(json)}`;

const PASSING = {
  'a unary call': `
    Given "Ana" sets the header "x-user" to "ana"
    When "Ana" calls "${ECHO}" with:${doc('{ "note_id": 9007199254740993, "text": "{{unique a}}" }')}
    Then the response status is OK
    And the response metadata "x-seen" is "ana"
    And the response equals:${doc('{ "noteId": 9007199254740993, "text": "{{unique a}}" }')}
    And the response at "$.count" is 0
    Given I remember "$.note_id" as "id"
    When I call "${ECHO}" with:${doc('{ "noteId": "{{id}}" }')}
    Then the response at "$.note_id" is "9007199254740993"`,
  'a failed call': `
    When I call "${ECHO}" with:${doc('{ "text": "missing" }')}
    Then the response status is NOT_FOUND
    And the response status message is "no note {{any}}"
    And the response status details match:${doc('[{ "@type": "google.rpc.ErrorInfo", "reason": "GONE" }]')}`,
  'a deadline, and an endless stream': `
    When I call "${ECHO}" allowing 20 ms with:${doc('{ "text": "hang" }')}
    Then the response status is DEADLINE_EXCEEDED
    When I call "${COUNT}" for its first 2 messages with:${doc('{ "count": 5, "text": "endless" }')}
    Then the response equals:${doc('[{ "count": 1 }, { "count": 2 }]')}
    When I call "${COUNT}" for its first message with:${doc('{ "count": 5, "text": "endless" }')}
    Then the response equals:${doc('[{ "count": 1 }]')}`,
  polling: `
    Then within 5 seconds, a call to "${ECHO}" with '{"text": "poll"}' eventually matches:${doc('{ "count": 6 }')}
    And a call to "${ECHO}" with '{"text": "poll"}' eventually has the status NOT_FOUND`,
  'stubs and claims': `
    Given "dep" answers "${ECHO}" with the metadata "x-cost" set to "3" and:${doc('{ "count": 1 }')}
    And "dep" answers "${ECHO}" matching '{"note_id": 7}' after 1 ms with:${doc('{ "count": 7 }')}
    And "dep" answers "${ECHO}" with status UNAVAILABLE once and the message "down" and the metadata "x-why" set to "rain"
    And I set the header "x-user" to "42"
    ${viaRelay(ECHO, '{}')}
    Then the response status is UNAVAILABLE
    And the response status message is "down"
    And the response metadata "x-why" is "rain"
    ${viaRelay(ECHO, '{}')}
    Then the response at "$.count" is 1
    And the response metadata "x-cost" is "3"
    ${viaRelay(ECHO, '{ "noteId": 7 }')}
    Then the response at "$.count" is 7
    And "dep" received "${ECHO}" 3 times with the metadata "x-user" set to "{{any integer}}"
    And "dep" received "${ECHO}" once matching:${doc('{ "note_id": "{{above 6}}" }')}
    And "dep" received no "${SUM}"`,
  'a stream that ends in an error': `
    Given "dep" answers "${COUNT}" with status ABORTED after sending:${doc('[{ "count": 1 }]')}
    ${viaRelay(COUNT, '{}')}
    Then the response status is ABORTED
    And the response equals:${doc('[{ "count": 1 }]')}`,
};

const stubbed = `Given "dep" answers "${ECHO}" with:${doc('{}')}\n${viaRelay(ECHO, '{ "text": "a" }')}`;
const missing = `When I call "${ECHO}" with:${doc('{ "text": "missing" }')}`;
const FAILING = [
  ...Object.entries({ equals: '{}', contains: '{ "count": 1 }', 'contains exactly': '{}' }).map(([mode, expected]) => [
    `a poll until it ${mode} something else`,
    `Then within 20 ms, a call to "${ECHO}" with '{"count": 2}' eventually ${mode}:${doc(expected)}`,
    /\$\.count/,
  ]),
  ...Object.entries({
    match: '[]',
    contain: '[{ "@type": "google.rpc.ErrorInfo", "reason": "HERE" }]',
    'contain exactly': '[]',
  }).map(([mode, expected]) => [
    `details that do not ${mode} these`,
    `${missing}\nThen the response status details ${mode}:${doc(expected)}`,
    /status details does not.*GONE/s,
  ]),
  [
    'a status that this request does not get',
    `Then within 20 ms, a call to "${ECHO}" with '{"text": "missing"}' eventually has the status OK`,
    /NOT_FOUND, not OK/,
  ],
  [
    'an unwanted call with that metadata and request',
    `Given I set the header "x-user" to "a"\n${stubbed}\nThen "dep" received no "${ECHO}" with the metadata "x-user" set to "a" matching:${doc('{ "text": "a" }')}`,
    /never, but it happened once/,
  ],
  [
    'the last digit',
    `When I call "${ECHO}" with:${doc('{ "noteId": 9007199254740993 }')}\nThen the response at "$.noteId" is 9007199254740992`,
    /9007199254740992.*9007199254740993/,
  ],
  ["a failed call's body", `${missing}\nThen the response matches:${doc('{}')}`, /NOT_FOUND, not OK.*no note/s],
  ['the wrong status', `${missing}\nThen the response status is OK`, /NOT_FOUND, not OK.*GONE/s],
  ['the wrong status message', `${missing}\nThen the response status message is "no"`, /its status message/],
  [
    'the wrong details',
    `${missing}\nThen the response status details equal:${doc('[]')}`,
    /status details does not equal/,
  ],
  ['the wrong metadata', `When I call "${ECHO}"\nThen the response metadata "x-seen" is "ana"`, /nobody/],
  [
    'a misspelt absent field',
    `When I call "${ECHO}"\nThen the response at "$.rnak" is {{absent}}`,
    /Did you mean "rank"/,
  ],
  [
    'a poll that never holds',
    `Then within 50 ms, a call to "${ECHO}" eventually matches:${doc('{ "count": 1 }')}`,
    /\$\.count.*Waited 50 ms/s,
  ],
  [
    'a status that never comes',
    `Then within 50 ms, a call to "${ECHO}" eventually has the status ABORTED`,
    /OK, not ABORTED/,
  ],
  [
    'a misspelt stub',
    `Given "dep" answers "${ECHO}" with:${doc('{ "mood": "MOOD_CLAM" }')}`,
    /Did you mean "MOOD_CALM"/,
  ],
  ['a misspelt status', `Given "dep" answers "${ECHO}" with status UNAVAILBLE`, /Did you mean "UNAVAILABLE"/],
  [
    'an unanswered call',
    `Given "dep" answers "${SUM}" with:${doc('{}')}\n${viaRelay(ECHO, '{}')}`,
    /nearest stub is for lab.v1.Lab\/Sum.*Timeline/s,
  ],
  [
    'another request',
    `${stubbed}\nThen within 20 ms, "dep" received "${ECHO}" matching:${doc('{ "text": "b" }')}`,
    /\$\.text/,
  ],
  [
    'other metadata',
    `${stubbed}\nThen within 20 ms, "dep" received "${ECHO}" with the metadata "x-user" set to "b"`,
    /\$\.metadata\.x-user/,
  ],
  ['too few calls', `${stubbed}\nThen within 20 ms, "dep" received "${ECHO}" 2 times`, /it happened once/],
  ['an unwanted call', `${stubbed}\nThen "dep" received no "${ECHO}"`, /never/],
  ['a misspelt claim of absence', 'Then "dep" received no "lab.v1.Lab/Eco"', /Did you mean "lab.v1.Lab\/Echo"/],
];

const suite = new Project({
  'environments/coldframe.yml': JSON.stringify({
    timeouts: { quiet: '20ms' },
    mocks: { dep: { type: 'grpc', proto: PROTO } },
    services: {
      lab: labService('lab', { proto: PROTO, default: true }),
      relay: labService('relay', { command: ['node', 'relay.js'], proto: PROTO }, { TARGET: `\${dep.port}` }),
    },
  }),
  'environments/relay.js': `
    import { connect, createServer } from 'node:net';
    const { PORT, TARGET } = process.env;
    const quiet = (socket) => socket.on('error', () => {});
    createServer((socket) => quiet(socket).pipe(quiet(connect(TARGET, '127.0.0.1'))).pipe(socket)).listen(PORT, '127.0.0.1');`,
  'features/grpc.feature': `Feature: gRPC\n${[...Object.entries(PASSING), ...FAILING].map(([name, steps]) => `Scenario: ${name}\n${steps}\n`).join('')}`,
});

let results = {};
beforeAll(async () => {
  const { code, output } = await suite.cucumber();
  expect(code, output).toBe(1);
  results = verdicts(suite);
});
afterAll(() => suite.remove());

test.each(Object.keys(PASSING))('passes: %s', (name) => {
  expect(results[name]).toEqual({ status: 'PASSED', message: '' });
});

test.each(FAILING)('fails on %s', (name, _, message) => {
  expect(results[name].status).toBe('FAILED');
  expect(results[name].message).toMatch(message);
});

test('every check has failed in some scenario', () => {
  expect(unfailedChecks(suite, 'grpc', 'grpc-mocks')).toEqual([]);
});
