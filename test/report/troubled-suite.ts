export const MARKUP = `</script><img src=x onerror="document.title='ran'"><!-- ]]> &`;
export const SECRETS = [
  'from-the-shell',
  'listed-by-name',
  'in-the-service',
  'in-a-url',
  'handed-out-token',
  'cookie-of-ana',
];
export const ENVIRONMENT = { API_TOKEN: 'from-the-shell', LICENCE: 'listed-by-name', COLDFRAME_ENV: 'local' };

/** A project whose scenarios fail in many ways, with a service that gives away secrets and writes awkward text. */
export const TROUBLED = {
  'environments/local.yml': 'timeouts: { wait: 1m }',
  'environments/coldframe.yml': `
    secrets: [LICENCE]
    services:
      app:
        command: [node, app.js]
        ports: { http: auto }
        environment: { PORT: "\${app.port}", DB_PASSWORD: in-the-service, DB_URL: "postgres://ana:in-a-url@db/x" }`,
  'environments/app.js': `
    import { createServer } from 'node:http';
    const { PORT, API_TOKEN, LICENCE, DB_PASSWORD, DB_URL } = process.env;
    let polls = 0;
    createServer((request, response) => {
      if (request.url === '/poll') return response.end(JSON.stringify({ state: ++polls < 8 ? 'waiting' : 'done' }));
      if (request.url === '/secrets') {
        const all = { API_TOKEN, LICENCE, DB_PASSWORD, DB_URL, token: 'handed-out-token', sid: 'cookie-of-ana' };
        console.log(Object.values(all).join(' '));
        return response.setHeader('set-cookie', 'sid=cookie-of-ana').end(JSON.stringify(all));
      }
      if (request.url === '/text') {
        console.log('back\\b\\rover\\x00');
        return response.end('\\x1b[2J\\x07' + ${JSON.stringify(MARKUP)});
      }
      response.end('{"state": "waiting", "id": 9007199254740993}');
    }).listen(PORT, '127.0.0.1');`,
  'features/a.feature': `
    Feature: Trouble
      @fine
      Scenario: secrets are compared as they are
        When I send a GET request to "/secrets"
        Then the response at "$.DB_PASSWORD" is "in-the-{{any as rest}}"
        And the response at "$.API_TOKEN" is "{{env API_TOKEN}}"
        And I remember "$.token" as "token"
        And the response is attached
      Scenario: secrets
        When I send a GET request to "/secrets"
        And I remember "$.token" as "pass1"
        And I set the header "Authorization" to "Bearer {{pass1}}"
        And I send a GET request to "/secrets"
        Then the response equals:
          """
          { "LICENCE": "{{env API_TOKEN}}" }
          """
      Scenario: text
        When I send a GET request to "/text"
        Then the response status is 404
      Scenario Outline: row
        When I send a GET request to "/"
        Then the response status is <status>
        Examples:
          | status |
          | 200    |
          | 201    |
      Scenario: poll
        Then a GET request to "/poll" eventually matches:
          """
          { "state": "done" }
          """
        And the response at "$.state" is "paid"
      Scenario: hang
        When my step hangs
      @flaky @fine
      Scenario: flaky
        Then it fails only once
      Scenario: undefined
        Then nobody wrote this
      @hook
      Scenario: hook
        When I send a GET request to "/"`,
  'step-definitions/steps.ts': `
    import { Before, Then } from '@cucumber/cucumber';
    let tries = 0;
    Then('my step hangs', { timeout: 300 }, function () {
      this.scenario.journal.record({ kind: 'note', source: 'app', text: 'was asked something' });
      return new Promise(() => {});
    });
    Then('it fails only once', () => {
      if (tries++ === 0) throw new Error('the first attempt');
    });
    Then('the response is attached', function () {
      this.attach(this.scenario.fill('{"is": "{{token}}"}'), 'application/json');
      this.log(process.env.LICENCE);
    });
    Before('@hook', () => {
      throw new Error('cannot log in with ' + process.env.API_TOKEN);
    });`,
};

export const FLAGS = ['--retry', '1', '--retry-tag-filter', '@flaky'];
