import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Project } from '../support/project.ts';
import { feature, order, shop } from './shop.ts';

const stub = (rest) => `Given "bank" answers POST "/v1/charges" with status ${rest}`;
const DECLINED = 'the card is declined';

let suite;
let written;
beforeAll(async () => {
  suite = new Project({
    ...shop,
    'reports/pacts/old.json': '{ "metadata": { "coldframe": { "version": 1 } } }',
    'reports/pacts/theirs.json': '{ "metadata": {} }',
    'features/shop.feature': feature({
      paid: [order('{"amount":9007199254740993,"password":"hunter2"}'), order('{"amount":2}'), order('{"amount":2}')],
      declined: [`Given ${DECLINED}`, order('{"amount":3}')],
      itemised: [stub('201 and:\n"""\n{"id":"ch_2","fees":[{"cents":1}]}\n"""'), order('{"amount":4}')],
      failing: [order('{"amount":5}'), 'Then the response status is 418'],
      '@ignore-contract:bank': order('{"amount":"six"}'),
      dropped: ['Given "bank" drops the connection on POST "/v1/charges"', order('{"amount":7}')],
    }),
    'step-definitions/steps.ts': `
      import { Given } from '@cucumber/cucumber';
      Given('${DECLINED}', function () {
        this.scenario.httpMock().answer('POST /v1/charges', { status: 402 });
      });`,
    'verify.js': `
      import pact from '@pact-foundation/pact-core';
      const [providerBaseUrl] = process.argv.slice(2);
      await new pact.Verifier({
        providerBaseUrl,
        providerStatesSetupUrl: providerBaseUrl + '/state',
        pactUrls: [process.cwd() + '/reports/pacts/shop-bank.json'],
        logLevel: 'error',
      }).verify().catch(() => (process.exitCode = 3));`,
  }).link('@pact-foundation');
  await suite.cucumber();
  written = readFileSync(suite.path('reports/pacts/shop-bank.json'), 'utf8');
});
afterAll(() => suite.remove());

/** Runs Pact's verifier against a bank that answers a charge with `receipt`. */
async function verify(receipt, declinedStatus = 402) {
  let state;
  const bank = createServer(async (request, response) => {
    const body = await text(request);
    if (request.url === '/state') state = JSON.parse(body).state;
    else if (request.url !== '/v1/charges?mode=live' || !JSON.parse(body).amount) response.statusCode = 400;
    else if (state === DECLINED) response.statusCode = declinedStatus;
    else response.writeHead(201, { 'content-type': 'application/json; charset=utf-8' }).write(JSON.stringify(receipt));
    response.end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => bank.close());
  await once(bank, 'listening');
  const env = { PACT_DO_NOT_TRACK: 'true', NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' };
  return suite.spawn(['verify.js', `http://127.0.0.1:${bank.address().port}`], { env }).done;
}

test('a pact has each distinct call of the passing scenarios, and the steps that set their stubs', () => {
  const { interactions } = JSON.parse(written);
  expect(interactions.map(({ description, providerStates }) => [description, providerStates?.[0].name])).toEqual([
    ['POST /v1/charges in "paid"', undefined],
    ['POST /v1/charges in "paid" (2)', undefined],
    ['POST /v1/charges in "declined"', DECLINED],
    ['POST /v1/charges in "itemised"', '"bank" answers POST "/v1/charges" with status 201'],
  ]);
});

test('it keeps every digit, and no secret', () => {
  expect(written).toContain('9007199254740993');
  expect(written).not.toMatch(/s3cret|hunter2|authorization/);
});

test("it replaces an earlier run's pacts, and nobody else's", () => {
  expect(readdirSync(suite.path('reports/pacts'))).toEqual(['shop-bank.json', 'theirs.json']);
});

const RECEIPT = { id: 'other', fees: [{ cents: 5 }, { cents: 6 }], more: true };

test("Pact's verifier accepts a right provider", async () => {
  const { code, output } = await verify(RECEIPT);
  expect(output.match(/has status code \d+ \(OK\)/g)).toHaveLength(4);
  expect(code).toBe(0);
});

test.each([
  ['renames a field', [{ ...RECEIPT, id: undefined, ref: 'x' }], /missing the following keys: id/],
  [
    'changes a type and a status',
    [{ ...RECEIPT, fees: [{ cents: '5' }] }, 400],
    /cents.*same type.*402 but was 400|402 but was 400.*cents.*same type/s,
  ],
  ['empties a list', [{ ...RECEIPT, fees: [] }], /\$\.fees/],
])("Pact's verifier rejects a provider that %s", async (_, provider, complaint) => {
  const { code, output } = await verify(...provider);
  expect(output).toMatch(complaint);
  expect(code).toBe(3);
});
