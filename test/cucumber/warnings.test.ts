import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ECHO, PROTO } from '../grpc/lab.ts';
import { app } from '../http/app-config.ts';
import { Project } from '../support/project.ts';

const doc = (text) => `\n"""\n${text}\n"""`;
const PAY = `When I send a POST request to "/pay" with:${doc('{"amount": 5}')}`;
const STUB = 'Given "payments" answers POST "/charges" with status 201';
const NONE = 'Then "payments" received no POST "/charges"';
const GRPC_STUB = `Given "lab" answers "${ECHO}" with status ABORTED`;
const UNUSED = 'The stub of POST /charges on "payments" answered no call.';
const outline = (...paths) =>
  `${STUB}\nWhen I send a POST request to "<path>"\nExamples:\n| path |\n${paths.map((path) => `| ${path} |`).join('\n')}`;

/** Each is a feature file, with the line and the text of its one warning. */
const DOUBTFUL = {
  'unused-stub': [STUB, 3, `${UNUSED} If none should come`],
  'unused-grpc-stub': [GRPC_STUB, 3, `The stub of ${ECHO} on "lab" answered no call.`],
  'misspelt-filter': [
    `${STUB}\nAnd "payments" answers POST "/charges" matching '{"amont": 5}' with status 402\n${PAY}`,
    4,
    UNUSED,
  ],
  'no-second-call': [`${STUB} once\n${STUB}\n${PAY}`, 4, `${UNUSED} Another stub answered instead.`],
  'unused-in-every-row': [outline('/a', '/b'), 3, UNUSED],
  'misspelt-field': [
    `${STUB}\n${PAY}\n${NONE} matching:${doc('{"amont": 5}')}`,
    8,
    'the one that came does not have $.body.amont (there is a key "amount")',
  ],
  'unknown-field': [
    `${STUB}\n${PAY}\n${PAY}\n${NONE} matching:${doc('{"total": 5}')}`,
    12,
    'none of the 2 that came has $.body.total.',
  ],
  'misspelt-presence': [`${STUB}\n${PAY}\n${NONE} matching:${doc('{"amont": "{{any}}"}')}`, 8, '$.body.amont'],
  'no-rows': [outline(), 2, '"no-rows" does not run, since its examples have no rows.'],
  'stale-line': [NONE, 3, 'This line selects nothing.'],
};
const MISNAMED = ['LOUD.FEATURE', 'notepad.feature.txt'];
const SOUND = {
  'used-stub': `${STUB}\n${PAY}`,
  'meant-to-be-unused': `${STUB}\n${GRPC_STUB}\n${NONE}\nAnd "lab" received no "${ECHO}"`,
  'replaced-stub': `${STUB}\n${STUB} once\n${PAY}`,
  'one-of-a-steps-stubs': `Given payments work\n${PAY}`,
  'used-in-one-row': outline('/a', '/pay', '/b'),
  'another-value': `${STUB}\n${PAY}\n${NONE} matching:${doc('{"amount": 6}')}`,
  presence: `${STUB}\n${PAY}\n${NONE} matching:${doc('{"coupon": "{{any}}"}')}`,
  'nothing-came': `${NONE} matching:${doc('{"amont": 5}')}`,
};

const files = [...Object.entries(DOUBTFUL).map(([name, [steps]]) => [name, steps]), ...Object.entries(SOUND)];
const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { quiet: 1ms }
    mocks: { payments: { type: http }, lab: { type: grpc, proto: ${JSON.stringify(PROTO)} } }
    services: { app: { ports: { http: auto }, ${app('app', 'PAYMENTS_URL: "${payments.url}"')} } }`,
  'step-definitions/steps.ts': `
    import { Given } from '@cucumber/cucumber';
    Given('payments work', function () { this.scenario.httpMock().answer('POST /refunds').answer('POST /charges'); });`,
  ...Object.fromEntries(MISNAMED.map((name) => [`features/${name}`, 'Feature: F'])),
  'features/background.feature': `Feature: F\nBackground:\n${STUB}\nScenario: S\nWhen I send a GET request to "/a"`,
  ...Object.fromEntries(
    files.map(([name, steps]) => [`features/${name}.feature`, `Feature: F\nScenario: ${name}\n${steps}`]),
  ),
});
let run;
let rows;

beforeAll(async () => {
  run = await suite.cucumber(['features', 'features/stale-line.feature:3', './features/used-stub.feature:2']);
  const [, packed] = readFileSync(suite.path('reports/coldframe.html'), 'utf8').match(/id="run">([^<]+)/);
  const { sections } = JSON.parse(gunzipSync(Buffer.from(packed, 'base64')));
  rows = sections.find(({ title }) => title === 'Warnings').tables[0].rows.map(({ cells }) => cells);
});
afterAll(() => suite.remove());

test.each(Object.entries(DOUBTFUL))('%s is told once, in the terminal and the report', (name, [, line, words]) => {
  const place = `features/${name}.feature:${line}`;
  const told = run.output.split('\n').filter((each) => each.includes(`features/${name}.feature`));
  expect(told, run.output).toEqual([expect.stringContaining(`${place}: `)]);
  expect(told[0]).toContain(words);
  expect(rows).toContainEqual([place, expect.stringContaining(words)]);
});

test.each(MISNAMED)('a file named %s is told', (name) => {
  expect(run.output).toContain(`features/${name}:1: This file does not run`);
});

test('warnings fail nothing, and sound scenarios get none', () => {
  expect(run.code, run.output).toBe(0);
  const doubtful = [...Object.keys(DOUBTFUL).map((name) => `${name}.feature`), ...MISNAMED];
  expect(rows.map(([place]) => place.match(/\/(.*):/)[1]).sort()).toEqual(doubtful.sort());
});
