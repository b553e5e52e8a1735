import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';

const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 1s }
    services:
      app:
        command: [node, app.js]
        ports: { http: auto }
        environment: { PORT: "\${app.port}", GREETING: hello }`,
  'environments/app.js': `
    import { createServer } from 'node:http';
    if (process.env.BROKEN) { console.error('bad setting'); process.exit(3); }
    process.on('SIGTERM', () => process.exit(0));
    createServer((request, response) => {
      if (request.url === '/crash') { console.error('out of cheese'); process.exit(7); }
      console.log(process.env.GREETING, 'visitor 42');
      response.end();
    }).listen(process.env.PORT, '127.0.0.1');`,
  'step-definitions/steps.ts': `
    import { When } from '@cucumber/cucumber';
    import { expect } from 'chai';
    const url = (world) => world.scenario.resource('app').httpUrl();
    When('someone visits', async function () { await fetch(url(this)); });
    When('it crashes while a step waits for ever', function () {
      fetch(url(this) + '/crash').catch(() => {});
      return new Promise(() => {});
    });
    When('chai fails', () => { expect({ a: [1, 2] }).to.deep.equal({ a: [1, 3] }); });
    When('a callback step passes', (done) => { done(); });`,
  'features/services.feature': `
    Feature: services
      Scenario: passes: a log line, with a capture
        When someone visits
        And a callback step passes
        Then "app" logs "hello visitor {{any integer as n}}"
        And "app" logs "visitor {{n}}"
        And "app" does not log "goodbye"
      Scenario: an earlier scenario's line
        Then "app" logs "hello visitor"
      Scenario: an unwanted line
        When someone visits
        Then "app" does not log "visitor"
      Scenario: passes: other variables
        Given "app" runs with:
          | GREETING | hola |
        When someone visits
        Then "app" logs "hola visitor"
      Scenario: passes: the variables are undone
        When someone visits
        Then "app" logs "hello visitor"
      Scenario: a crash
        When it crashes while a step waits for ever
      Scenario: passes: started again after a crash, then stopped
        When someone visits
        And "app" is stopped
        Then "app" exited with code 0
      Scenario: the wrong exit code
        When "app" is killed
        Then "app" exited with code 0
      Scenario: still running
        When "app" is restarted
        Then within 100 ms, "app" exited with code 0
      Scenario: passes: an expected exit
        Given "app" may exit
        And "app" runs with:
          | BROKEN | yes |
        Then "app" exited with code 3
        And "app" logs "bad setting"
      Scenario: an unexpected exit at start
        Given "app" runs with:
          | BROKEN | yes |
      Scenario: a misspelt service
        Then "ap" does not log "anything"
      Scenario: a misspelt placeholder
        Then "app" does not log "{{nobody}}"
      Scenario: a missing table
        Given "app" runs with:
      Scenario: a stray doc string
        Then "app" does not log "anything"
          """
          {}
          """
      Scenario: a user's own assertion
        When someone visits
        And chai fails`,
});

let results;
beforeAll(async () => {
  const { code, output } = await suite.cucumber();
  expect(code, output).toBe(1);
  results = verdicts(suite);
});
afterAll(() => suite.remove());

test('the scenarios that should pass do', () => {
  const passing = Object.entries(results).filter(([name]) => name.startsWith('passes'));
  expect(passing).toHaveLength(5);
  for (const [name, result] of passing) expect(result, name).toEqual({ status: 'PASSED', message: '' });
});

test.each([
  ["an earlier scenario's line", /logged no line that is text with "hello visitor"[\s\S]*Waited 1 s/],
  ['an unwanted line', /logged text with "visitor":\s+hello visitor 42/],
  ['a crash', /Service "app" exited with code 7 .*coldframe.yml:3[\s\S]*out of cheese[\s\S]*Timeline/],
  ['the wrong exit code', /but it was ended by SIGKILL/],
  ['still running', /but it is running[\s\S]*Waited 100 ms/],
  ['an unexpected exit at start', /exited with code 3 before it was ready[\s\S]*bad setting/],
  ['a misspelt service', /no service named "ap". Did you mean "app"/],
  ['a misspelt placeholder', /nobody/],
  ['a missing table', /ends in a colon/],
  ['a stray doc string', /only a step that ends in a colon reads one/],
  ["a user's own assertion", /\$\.a\[1\][\s\S]*Timeline:[\s\S]*app \| hello visitor 42[\s\S]*steps\.ts/],
])('fails on %s', (name, message) => {
  expect(results[name].status).toBe('FAILED');
  expect(results[name].message).toMatch(message);
});

test('every check has failed in some scenario', () => {
  expect(unfailedChecks(suite, 'services')).toEqual([]);
});

test('a check that has failed in none is found out', () => {
  expect(unfailedChecks(suite, 'mail')).toHaveLength(3);
});
