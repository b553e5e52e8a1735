import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT } from '../support/project.ts';
import { blocksIn, readPage } from './pages.ts';

test('every TypeScript example that has its imports type-checks', async () => {
  const files = blocksIn('ts').filter(({ code }) => /^import /m.test(code));
  const named = files.map(({ place, code }) => [`step-definitions/${place.replace(/\W/g, '-')}.ts`, Buffer.from(code)]);
  const suite = project({
    ...Object.fromEntries(named),
    'support/world.ts': readFileSync(join(ROOT, 'templates/suite/support/world.ts')),
    'step-definitions/wrong.ts': "import { Lane } from 'coldframe';\nawait Lane.begin();",
  });
  suite.link('@types').copy('tsconfig.json');

  const { stdout } = await suite.spawn([join(ROOT, 'node_modules/typescript/bin/tsc'), '--pretty', 'false']).done;

  expect(files.length).toBeGreaterThan(5);
  expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^step-definitions\/wrong\.ts.*'begin'/)]);
});

const SHOP = `
  import { createServer } from 'node:http';
  import { json } from 'node:stream/consumers';
  import pg from 'pg';

  const db = new pg.Pool({ connectionString: process.env.DATABASE_URL });
  createServer(async (request, response) => {
    if (request.method === 'POST') {
      const { item, price } = await json(request);
      await fetch(process.env.PAYMENTS_URL + '/charges', { method: 'POST' });
      await db.query('insert into orders values ($1, $2)', [item, price]);
      response.statusCode = 201;
    }
    response.end();
  }).listen(process.env.PORT, '127.0.0.1');
`;

test('the example of "Getting started" runs as it is written', async () => {
  const [yaml, gherkin, ts] = ['yaml', 'gherkin', 'ts'].map(
    (language) => blocksIn(language, [readPage('docs/getting-started.md')])[0].code,
  );
  const shop = project({
    'server.js': SHOP,
    'migrations/1-orders.sql': 'create table orders (item text, price integer);',
    'environments/coldframe.yml': yaml,
    'features/orders.feature': gherkin,
    'features/own.feature': 'Feature: Own words\nScenario: Looking\nWhen Ana looks at her orders',
    'step-definitions/orders.ts': ts,
  });

  const { code, output } = await shop.cucumber();

  expect(output).toContain('2 passed');
  expect(code).toBe(0);
});
