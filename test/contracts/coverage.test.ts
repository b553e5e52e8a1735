import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { coverageSection } from '../../src/report/coverage/section.ts';
import { readTraffic } from '../../src/report/coverage/traffic.ts';
import { readRun } from '../../src/report/run/read-run.ts';
import { ECHO, labService, SUM } from '../grpc/lab.ts';
import { Project, project } from '../support/project.ts';
import { feature, order, shop } from './shop.ts';

const get = (path) => `When I send a GET request to "${path}" on "shop"`;
const coverageIn = (suite, folder = 'reports') =>
  JSON.parse(readFileSync(suite.path(`${folder}/coverage.json`), 'utf8'));
const withConfig = (more) => ({ ...shop, 'environments/coldframe.yml': shop['environments/coldframe.yml'] + more });

describe('a run on two lanes', () => {
  let suite;
  let coverage;
  beforeAll(async () => {
    suite = new Project({
      ...withConfig(`
      lab: ${JSON.stringify(labService('lab', {}, { REFLECTION: 'v1' }))}
      mute: ${JSON.stringify(labService('mute'))}
    queues:
      events: { type: mqtt, topics: [paid, lost, car/+/moved, log/#] }
    coverage: { threshold: { methods: 1 } }`),
      'features/shop.feature': feature({
        one: [get('/orders/1'), get('/orders/2?status=404'), get('/nowhere/12?status=404')],
        two: [get('/orders/3'), `When I call "${ECHO}"`],
        three: ['paid', 'car/7/moved'].map((topic) => `When I publish to "${topic}":\n"""\n{}\n"""`),
        failing: [order('{}'), 'Then the response status is 418'],
      }),
      'calls.txt': `# from the access log
        900 GET /orders/5?token=abc
         40 DELETE /orders/1
         30,DELETE,https://shop.example/orders/2
         60 GET /orders/9 403
         50 GET /orders/9 404
          8 GET /receipts/123
          1 GET /receipts/456
         99 GET /nowhere/34
        100 /${SUM}
        500 ${ECHO}
          2 log/a/b`,
    });
    await suite.cucumber(['--parallel', '2']);
    coverage = coverageIn(suite);
  });
  afterAll(() => suite.remove());

  test('counts the passing scenarios that exercised each thing', () => {
    expect(coverage.version).toBe(1);
    const counts = coverage.items.map(({ name, status, scenarios }) => [[name, status].join(' ').trim(), scenarios]);
    expect(Object.fromEntries(counts)).toEqual({
      ...{ 'POST /orders': 0, 'POST /orders 200': 0, 'DELETE /orders/{id}': 0, 'DELETE /orders/{id} 204': 0 },
      ...{ 'GET /orders/{id}': 2, 'GET /orders/{id} 200': 2, 'GET /orders/{id} 4XX': 1 },
      ...{ [ECHO]: 1, [SUM]: 0, 'lab.v1.Lab/Count': 0, 'lab.v1.Lab/Chat': 0 },
      ...{ paid: 1, lost: 0, 'car/+/moved': 1, 'log/#': 0 },
    });
    expect(coverage.totals.operations).toEqual({ covered: 1, total: 3, percent: 33.3 });
    expect(coverage.totals.methods).toEqual({ covered: 1, total: 4, percent: 25, threshold: 1 });
  });

  test('shows in the HTML report, with what was never exercised first', async () => {
    const { tables } = coverageSection(await readRun(suite.path('reports/messages.ndjson')));
    expect(tables.map(({ rows }) => [rows[0].cells, rows[0].tone])).toEqual([
      [['HTTP operations', '1 of 3', '33.3%'], undefined],
      [['POST /orders', 'shop', '', '200', '0'], 'bad'],
      [['lab.v1.Lab/Count', 'lab', '0'], 'bad'],
      [['lost', 'events', '0'], 'bad'],
    ]);
  });

  test('has one catalogue from each lane', () => {
    expect(readFileSync(suite.path('reports/messages.ndjson'), 'utf8').match(/coldframe\.catalogue/g)).toHaveLength(2);
  });

  test('ranks the traffic that it does not cover', async () => {
    const { code, stdout } = await suite.coldframe([
      'coverage',
      '--traffic',
      'calls.txt',
      '--top',
      '2',
      '--out',
      'out',
    ]);
    expect(coverageIn(suite, 'out').traffic.uncovered).toEqual([
      { call: SUM, count: 100, resource: 'lab' },
      { call: 'DELETE /orders/{id}', count: 70, resource: 'shop' },
      { call: 'GET /orders/{id} 403', count: 60, resource: 'shop' },
      { call: 'GET /receipts/{id}', count: 9 },
      { call: 'log/#', count: 2, resource: 'events' },
    ]);
    expect(stdout).toMatch(/Never exercised:\n {2}shop {2}POST \/orders\n/);
    expect(stdout).toMatch(/70 +3\.9% {2}DELETE \/orders\/\{id\} \(shop\)\n {2}… and 3 more/);
    expect(code).toBe(1);
  });

  test('meets no threshold on methods while a service cannot list its own', () => {
    expect(coverage.shortfalls).toEqual([
      expect.stringContaining('cannot be measured: "mute" has no server reflection'),
    ]);
  });
});

describe('a threshold', () => {
  const features = { 'features/shop.feature': feature({ one: get('/orders/1'), two: order('{}') }) };

  test('fails a whole run that falls short, or that has nothing to measure', async () => {
    const more = '\n    coverage: { threshold: { operations: 66.7, statuses: 50, topics: 1 } }';
    const { code, stdout, stderr } = await project({ ...withConfig(more), ...features }).cucumber();
    expect(stdout).toContain('2 scenarios (2 passed)');
    expect(stderr).toContain('HTTP operations must be 66.7%, but is 66.6% (2 of 3).');
    expect(stderr).toContain('topics must be 1%, but the configuration names none.');
    expect(stderr).not.toContain('statuses');
    expect(code).toBe(1);
  });

  test('spares a part of the suite, and holds for the shards together', async () => {
    const suite = project({ ...withConfig('\n    coverage: { threshold: { operations: 70% } }'), ...features });
    const spared = { code: 0, stderr: expect.stringContaining('not applied to a part') };
    for (const flags of ['--name one', '--shard 1/2', '--shard 2/2']) {
      expect(await suite.cucumber(flags.split(' '))).toMatchObject(spared);
    }
    const shards = [1, 2].map((shard) => `reports/shard-${shard}/messages.ndjson`);
    for (const command of ['coverage', 'report']) {
      const short = { code: 1, stderr: expect.stringContaining('must be 70%, but is 66.6%') };
      expect(await suite.coldframe([command, ...shards, '--out', command])).toMatchObject(short);
      expect(coverageIn(suite, command).totals.operations.covered).toBe(2);
    }
    expect(readdirSync(suite.path('report/pacts'))).toEqual(['shop-bank.json']);
  });
});

describe('a traffic file', () => {
  const read = (text, host) => readTraffic(project({ traffic: text }).path('traffic'), host);
  const entry = (url, status) => ({ request: { method: 'GET', url }, response: { status } });
  const entries = [
    entry('https://a.example/x?k=1', 200),
    entry('https://a.example', 0),
    entry('https://b.example/y', 200),
  ];
  const HAR = JSON.stringify({ log: { entries: [...entries, entry('data:image/png;base64,AA==', 200)] } });

  test('may be a HAR file, of which one host is taken', () => {
    expect(read(HAR)).toHaveLength(3);
    expect(read(HAR, 'a.example').map(({ call }) => call)).toEqual([
      { method: 'GET', path: '/x', status: 200 },
      { method: 'GET', path: '/' },
    ]);
    expect(() => read(HAR, 'a.exampel')).toThrow('Did you mean "a.example"?');
  });

  test.each([
    ['{"log":{}}', 'is no HAR file'],
    ['# nothing', 'holds no calls'],
    ['1 GET /a\nGET /b 7', 'traffic:2 is not understood'],
    ['1 GET', 'traffic:1 is not understood'],
    ['1 FETCH /a', 'traffic:1 is not understood'],
  ])('%j is refused', (text, complaint) => {
    expect(() => read(text)).toThrow(complaint);
  });
});
