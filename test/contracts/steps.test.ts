import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project, project, startLane } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';
import { feature, order, shop } from './shop.ts';

const stub = (rest) => `Given "bank" answers POST "/v1/charges" with status ${rest}`;
const get = (path) => `When I send a GET request to "${path}"`;
const retryAfter = (value) => `And "bank" adds these headers to that answer:\n| Retry-After | ${value} |`;
const BAD_ORDER = order('{"amount":1.5}');
const BAD_GET = get('/orders/1?body=7&status=500');

// In this order, so that each opt-out is followed by a scenario that it must not reach.
const CASES = {
  'all is well': [[stub(402), order('{"amount":1}'), get('/orders/1')]],
  'a stub with a placeholder': ['Given "bank" answers DELETE "/v1/charges/{{any}}" with status 204'],
  'a header that comes a step later': [[stub(429), retryAfter(1), order('{}')]],
  'a wrong path on purpose': [get('/nowhere?status=404')],
  '@ignore-contracts': [[BAD_ORDER, BAD_GET]],
  'a bad request': [BAD_ORDER, /request POST \/v1\/charges to "bank" .*\n.*\$\.amount must be integer.*bank\.yml:8\)/],
  'the step for all': [['Given all contracts are ignored', stub(500), BAD_ORDER, BAD_GET]],
  'an undocumented status': [BAD_GET, /answer 500 of "shop" .* GET \/orders\/\{id\}:\n.*500 is not documented/],
  'the step for one': [['Given the contract of "shop" is ignored', BAD_GET]],
  '@ignore-contract:bank leaves the shop checked': [[BAD_ORDER, BAD_GET], /answer 500 of "shop"/],
  'a bad stub': [stub('201 and:\n"""\n{"id":1}\n"""'), /The stub for .*\n.*\$\.id must be string.*bank\.yml:10\)/],
  'a stub for nothing': ['Given "bank" drops the connection on GET "/v1/charge/{{any}}"', /no such operation/],
  'no call to a documented route': ['Then "bank" received no DELETE "/v1/{{any}}/{{any}}"'],
  'no call to a misspelt route': [
    'Then "bank" received no POST "/v1/charge"',
    /The claim about .*\n.*no such operation/,
  ],
  'a bad stub with a placeholder': ['Given "bank" answers DELETE "/v1/{{any}}/{{any}}" with status 200', /only 204/],
  'a bad header': [[stub(429), retryAfter('soon')], /The stub for .*\n.*"retry-after" must be integer/],
  'a header that never comes': [[stub(429), order('{}')], /answer 429 of "bank" .*\n.*"retry-after" is missing/],
  'a bad handler': [order('{"amount":13}'), /answer 201 of "bank" .*\n.*\$\.id must be string, but is 13/],
  'a bad response': [get('/orders/1?body={}'), /\$\.id is missing \(environments\/shop\.yml:8\)/],
  'an undocumented operation': [get('/secret'), /no such operation/],
  'a caught error': ['When I swallow a bad response', /500 is not documented/],
  '@ignore-contract:bnak': [get('/orders/1'), /Did you mean "bank"/],
  '@ignore-contract': [get('/orders/1'), /is not understood/],
};

let suite;
let results;
beforeAll(async () => {
  suite = new Project({
    ...shop,
    'features/shop.feature': feature(Object.fromEntries(Object.entries(CASES).map(([name, [steps]]) => [name, steps]))),
    'step-definitions/steps.ts': `
      import { When } from '@cucumber/cucumber';
      When('I swallow a bad response', async function () {
        await this.scenario.http().get('/orders/1?status=500').catch(() => {});
      });`,
  });
  await suite.cucumber();
  results = verdicts(suite);
});
afterAll(() => suite.remove());

test.each(Object.entries(CASES))('%s', (name, [, failure]) => {
  expect(results[name]).toEqual(
    failure ? { status: 'FAILED', message: expect.stringMatching(failure) } : { status: 'PASSED', message: '' },
  );
});

test('a missing document stops the start, and says where it was named', async () => {
  await expect(startLane('mocks:\n  bank: { type: http, openapi: gone.yml }')).rejects.toThrow(
    /contract of "bank" \(.*coldframe\.yml:2\).*gone\.yml: it does not exist/,
  );
});

test('ajv is loaded by the first schema that is needed, and not at start-up', async () => {
  const { output } = await project({
    ...shop,
    'probe.js': `
      import { createRequire } from 'node:module';
      import { Lane } from 'coldframe';
      const hasAjv = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('/ajv/'));
      const lane = await Lane.start();
      const before = hasAjv();
      await lane.scenario((scenario) => scenario.http().get('/orders/1'));
      console.log(before, hasAjv());
      await lane.stop();`,
  }).spawn(['probe.js']).done;
  expect(output).toContain('false true');
});
