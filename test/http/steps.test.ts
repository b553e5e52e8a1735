import { afterAll, beforeAll, expect, test } from 'vitest';
import { dedent, Project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';
import { app } from './app-config.ts';

const doc = (text, type = '') => `\n"""${type}\n${text}\n"""`;
const pay = (body = '{"amount": 5}', type = '') => `When I send a POST request to "/pay" with:${doc(body, type)}`;
const STUB = 'Given "payments" answers POST "/charges" with status 201';
const PAGE = 'When I send a GET request to "/page"';

const PASSING = {
  'a body, placeholders and digits': `
    When I send a POST request to "/mirror" with:${doc('{"id": 9007199254740993, "name": "a/b c"}')}
    Then the response status is 200
    And the response matches:${doc('{"id": 9007199254740993, "name": "{{any as name}}"}')}
    When "Ana" sends an OPTIONS request to "/x/{{name}}" on "app"
    Then the response at "$.url" is "/x/a%2Fb%20c"`,
  "the actor's Content-Type, and malformed JSON": `
    Given I set the header "Content-Type" to "application/vnd.api+json"
    When I send a PUT request to "/echo" with:${doc('{oops')}
    Then the response matches:${doc('{"body": "{oops", "headers": {"content-type": "application/vnd.api+json"}}')}`,
  'files and parts': `
    When I send a POST request to "/mirror" with the file "dot.png"
    Then the response has the bytes of the file "dot.png"
    When I send a POST request to "/parts" with the parts:
      | name | value | file    |
      | who  | Bo    |         |
      | scan |       | dot.png |
    Then the response equals:${doc('[["who", "Bo"], ["scan", "dot.png", "image/png", "89ff00"]]')}`,
  redirects: `
    When I send a GET request to "/redirect?to=/there"
    Then the response status is 302
    When I follow the redirect
    Then the response at "$.url" is "/there"
    When I send a POST request to "/redirect?to=/there&code=307" following redirects with:${doc('hi', 'text')}
    Then the response at "$.body" is "hi"`,
  cookies: `
    When "Ana" sends a GET request to "/cookie?set=session=s1"
    Then the response sets the cookie "session" to "{{any as session}}"
    Given "Bo" sets the cookie "copy" to "{{session}}"
    When "Bo" sends a GET request to "/echo"
    Then the response at "$.headers.cookie" is "copy=s1"
    And a GET request to "/echo" by "Ana" eventually matches:${doc('{"headers": {"cookie": "session=s1"}}')}
    Given "Ana" clears the cookies
    When "Ana" sends a GET request to "/echo"
    Then the response at "$.headers.cookie" is {{absent}}`,
  polling: `
    Then within 5 seconds, a GET request to "/later?a" eventually matches:${doc('{"state": "done"}')}
    And within 5 seconds, a GET request to "/later?b" eventually has the status 200`,
  HTML: `
    ${PAGE}
    Then the response has element "form#login button" with the text "Sign in & go"
    And the response has element "li" with the text "two"
    And the response has element "pre > b"
    And the response has no element ".error"
    And the response has element "[name=csrf]" with the attribute "value" set to "{{any as csrf}}"
    And the response has element "[value={{csrf}}]"`,
  stubs: `
    ${STUB} and the header "Location" set to "/charges/1" and:${doc('{"id": "ch_1"}')}
    And "payments" adds these headers to that answer:
      | Retry-After | 3 |
    And "payments" answers POST "/charges" matching '{"amount": 0}' with status 402
    And "payments" drops the connection on POST "/charges" once
    And "payments" answers POST "/charges" with status 503 once after 10 ms
    ${pay()}
    Then the response status is 502
    ${pay()}
    Then the response status is 503
    ${pay('{"amount": 0}')}
    Then the response status is 402
    ${pay()}
    Then the response at "$.id" is "ch_1"
    And the response header "Location" is "/charges/1"
    And the response header "Retry-After" is "3"
    And "payments" received POST "/charges" 3 times with the header "Idempotency-Key" set to "k1" matching:${doc('{"amount": 5}')}
    And "payments" received no POST "/refunds"`,
  'form and XML calls': `
    ${STUB}
    ${pay('amount=5\nnote=a b', 'form')}
    ${pay('<charge><id>7</id></charge>', 'xml')}
    Then "payments" received POST "/charges" once matching:${doc('note=a b', 'form')}
    And "payments" received POST "/charges" matching:${doc('<charge>\n  <id>{{any integer}}</id>\n</charge>', 'xml')}`,
};

/** For each comparison, what `[{ "a": 1 }, 2]` must fail. The strict ones get what a lax one would pass. */
const MISFITS = { matches: '[2, {}]', equals: '[{}, 2]', contains: '[3]', 'contains exactly': '[2]' };
const LIST = `When I send a POST request to "/mirror" with:${doc('{"list": [{"a": 1}, 2]}')}`;

const FAILING = {
  ...Object.fromEntries(
    Object.entries(MISFITS).map(([mode, expected]) => [
      `a part that ${mode} something else`,
      [`${LIST}\nThen the response at "$.list" ${mode}:${doc(expected)}`, '$.list'],
    ]),
  ),
  ...Object.fromEntries(
    Object.entries({ equals: '{}', contains: '{"state": "x"}', 'contains exactly': '{}' }).map(([mode, expected]) => [
      `polling until it ${mode} something else`,
      [`Then a GET request to "/status?code=200" eventually ${mode}:${doc(expected)}`, '$.state'],
    ]),
  ),
  'another status': [`${PAGE}\nThen the response status is 201`, 'status 200, not 201'],
  'another header': [`${PAGE}\nThen the response header "Content-Type" is "text/plain"`, 'got "text/html"'],
  'another value': [`${LIST}\nThen the response at "$.list[1]" is 3`, 'expected 3, got 2'],
  'another attribute': [
    `${PAGE}\nThen the response has element "form" with the attribute "id" set to "logout"`,
    'got "login"',
  ],
  'an unwanted call with that header and body': [
    `${STUB}\n${pay()}\nThen "payments" received no POST "/charges" with the header "Idempotency-Key" set to "k1" matching:${doc('{"amount": 5}')}`,
    'never, but it happened once',
  ],
  'a neighbouring id': [
    `When I send a POST request to "/mirror" with:${doc('[9007199254740993]')}\nThen the response matches:${doc('[9007199254740992]')}`,
    'expected 9007199254740992, got 9007199254740993',
  ],
  'an absent key of a misspelt parent': [
    'When I send a GET request to "/echo"\nThen the response at "$.haeders.cookie" is {{absent}}',
    'Did you mean "headers"?',
  ],
  'containing an empty list': [
    `When I send a POST request to "/mirror" with:${doc('{"items": [1]}')}\nThen the response contains:${doc('{"items": []}')}`,
    'Every array contains []',
  ],
  'text without quotes': [
    'When I send a GET request to "/echo"\nThen the response at "$.method" is GET',
    'double quotes',
  ],
  "another scenario's variable": ['When I send a GET request to "/x/{{name}}"', 'each starts anew'],
  'a gRPC status': [`${PAGE}\nThen the response status is OK`, '"OK" is no HTTP status'],
  'polling an error': [
    `Then a GET request to "/status?code=500" eventually matches:${doc('{"state": "done"}')}`,
    'status 500, which is no success',
  ],
  'polling another body': [
    `Then a GET request to "/status?code=200" eventually matches:${doc('{"state": "x"}')}`,
    '$.state',
  ],
  'polling another status': ['Then a GET request to "/page" eventually has the status 404', 'status 200, not 404'],
  'no redirect': [`${PAGE}\nAnd I follow the redirect`, 'is no redirect'],
  'other bytes': [`${PAGE}\nThen the response has the bytes of the file "dot.png"`, 'at offset 0'],
  'no cookie': [`${PAGE}\nThen the response sets the cookie "a"`, 'sets no cookie "a"'],
  'another cookie': [
    'When I send a GET request to "/cookie?set=a=1"\nThen the response sets the cookie "a" to "2"',
    'got "1"',
  ],
  'a missing element': [`${PAGE}\nThen the response has element "table"`, 'has no element "table"'],
  'part of a text': [`${PAGE}\nThen the response has element "button" with the text "Sign"`, 'got "Sign in & go"'],
  'an unwanted element': [`${PAGE}\nThen the response has no element "form"`, 'has an element "form"'],
  'a broken selector': [`${PAGE}\nThen the response has no element "a[href"`, 'is no CSS selector'],
  'no page': ['When I send a GET request to "/echo"\nThen the response has no element "p"', 'is no HTML page'],
  'a misspelt column': [
    'When I send a POST request to "/parts" with the parts:\n| name | fiel |',
    'Did you mean "file"?',
  ],
  'a misspelt mock': ['Then "paymnts" received no POST "/charges"', 'Did you mean "payments"?'],
  'an unanswered call': [
    `Given "payments" answers POST "/charge" with status 200\n${pay()}`,
    'nearest stub is POST /charge.',
  ],
  'a call that never came': ['Then "payments" received POST "/charges"', 'no call at all'],
  'an unwanted call': [`${STUB}\n${pay()}\nThen "payments" received no POST "/charges"`, 'never, but it happened once'],
  'one call too many': [
    `${STUB}\n${pay()}\n${pay()}\nThen "payments" received POST "/charges" once`,
    'happened 2 times',
  ],
  'another request body': [
    `${STUB}\n${pay()}\nThen "payments" received POST "/charges" matching:${doc('{"amount": 6}')}`,
    '$.body.amount: expected 6, got 5',
  ],
  'another request header': [
    `${STUB}\n${pay()}\nThen "payments" received POST "/charges" with the header "Idempotency-Key" set to "k2"`,
    'expected "k2", got "k1"',
  ],
};

const scenarios = [...Object.entries(PASSING), ...Object.entries(FAILING).map(([name, [steps]]) => [name, steps])];
const suite = new Project({
  'environments/coldframe.yml': dedent(`
    timeouts: { wait: 100ms, quiet: 20ms }
    mocks: { payments: { type: http } }
    services:
      app: { ports: { http: auto }, ${app('app', 'PAYMENTS_URL: "${payments.url}"')} }`),
  'features/dot.png': Buffer.from([0x89, 0xff, 0]),
  'features/http.feature': `Feature: HTTP\n${scenarios.map(([name, steps]) => `Scenario: ${name}\n${steps}`).join('\n')}`,
});
let results;

beforeAll(async () => {
  const { output } = await suite.cucumber();
  results = verdicts(suite);
  expect(Object.keys(results), output).toHaveLength(scenarios.length);
});
afterAll(() => suite.remove());

test.each(Object.keys(PASSING))('passes: %s', (name) => {
  expect(results[name]).toEqual({ status: 'PASSED', message: '' });
});

test.each(Object.entries(FAILING))('fails: %s', (name, [, message]) => {
  expect(results[name]).toEqual({ status: 'FAILED', message: expect.stringContaining(message) });
});

test('every check has failed in some scenario', () => {
  expect(unfailedChecks(suite, 'http', 'http-mocks', 'response')).toEqual([]);
});
