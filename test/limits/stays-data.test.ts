import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fillSql } from '../../src/databases/fill-sql.ts';
import { Scope } from '../../src/match/index.ts';
import { NEEDS, suiteLane, withSession } from '../databases/kinds.ts';
import { describeWith } from '../support/needs.ts';
import { startLane } from '../support/project.ts';

const PIECES = [
  ...`'"\`\\;?#/&=%*[]$ \nxé日😀`,
  '--',
  '/*',
  '*/',
  '$$',
  '$1',
  '$&',
  '..',
  '\r\n',
  'RAW=',
  '{{v}}',
  '%2F',
];
const awkward = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
const forAll = (check, numRuns = 60) => fc.assert(fc.asyncProperty(awkward, check), { seed: 9, numRuns });

for (const [type, mark] of [
  ['postgres', '"'],
  ['mysql', '`'],
  ['sqlite', '"'],
]) {
  describeWith([NEEDS[type]], type, () => {
    const table = `a'"\`\\; --?`;
    const column = `$1'"\`/* ?x`;
    const quote = (name) => mark + name.replaceAll(mark, mark + mark) + mark;
    const schema = `create table ${quote(table)} (id int primary key, ${quote(column)} text)`;
    const shared = suiteLane(`type: ${type}, migrations: schema.sql`, { 'schema.sql': schema });
    const ask = async (database, sql) => (await database.query(database.fill(sql))).body;

    test('a placeholder in SQL stays one value or name', () =>
      shared.lane.scenario((scenario) =>
        forAll(async (v) => {
          scenario.variables.setAll({ v, n: -2 });
          const escaped = type === 'postgres' ? String.raw`E'\'{{v}}'` : "'''{{v}}'";
          const sql = `-- it's a comment\nselect {{v}} as a, '<{{v}}>' as b, ${escaped} as c, /* ' */ 1-{{n}} as d`;
          expect(await ask(scenario.database(), sql)).toEqual([{ a: v, b: `<${v}>`, c: `'${v}`, d: 3 }]);
          // MySQL has no emoji in names.
          if (v.includes('😀')) return;
          expect(await ask(scenario.database(), `select 1 as ${mark}x{{v}}x${mark}`)).toEqual([{ [`x${v}x`]: 1 }]);
        }),
      ));

    test("a step's table name, column name and cells stay data", () =>
      shared.lane.scenario(async (scenario) => {
        const handle = scenario.database().table(table);
        const expected = [];
        await forAll(async (v) => {
          scenario.variables.set('v', v);
          const id = expected.push({ id: expected.length + 1, [column]: v });
          await handle.insertTable([
            ['id', column],
            [`${id}`, '{{v}}'],
          ]);
          await expect(scenario.database().table(v).rows()).rejects.toThrow('There is no table');
          await expect(handle.insertTable([[v], ['1']])).rejects.toThrow('has no column');
        }, 20);
        expect(await handle.rows()).toEqual(expected);
      }));
  });
}

describe('where SQL has no escapes', () => {
  const fill = (sql, v, dialect = 'postgres') => {
    const scope = new Scope({ env: {} });
    scope.set('v', v);
    return fillSql(sql, scope, dialect);
  };

  test.for([
    ['do $body$ {{v}} $body$', "O'Neil"],
    ['-- {{v}}', 'a\nb'],
    ['/* {{v}} */', '*/'],
    ['select [{{v}}]', ']', 'sqlite'],
    ['select {{v}}', '\0'],
  ])('%s takes only plain text', ([sql, v, dialect]) => {
    expect(() => fill(sql, v, dialect)).toThrow(/cannot be escaped|holds a NUL/);
    expect(fill(sql, 7, dialect)).toBe(sql.replace('{{v}}', '7'));
  });
});

describeWith([NEEDS.redis], 'redis', () => {
  const shared = suiteLane('type: redis');
  test('a key is that key, and no pattern or command', () =>
    shared.lane.scenario((scenario) =>
      withSession('redis', shared.address, async (client) => {
        const keys = new Set();
        await forAll(async (v) => {
          await scenario.redis().key(v).set(v);
          expect(await client.get(v)).toBe(v);
          keys.add(v);
        });
        const stored = await client.keys('*');
        expect(new Set(stored.filter((key) => !key.includes('coldframe')))).toEqual(keys);
      }),
    ));
});

test('text in a URL or a header arrives as it is, or is refused before anything is sent', async () => {
  const seen = [];
  const server = createServer((request, response) => response.end(void seen.push(request))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const lane = await startLane(`services: { web: { url: "http://127.0.0.1:${server.address().port}" } }`);
  await lane.scenario((scenario) =>
    forAll(async (v) => {
      scenario.variables.set('v', v);
      const get = async (options) => scenario.http().get(scenario.fill('/a/{{v}}/b?q={{v}}&r=1', 'url'), options);
      if (v === '..') return expect(get()).rejects.toThrow('another path');
      await get();
      const { pathname, searchParams } = new URL(seen.pop().url, 'http://web');
      expect(pathname.split('/').map(decodeURIComponent)).toEqual(['', 'a', v, 'b']);
      expect([...searchParams]).toEqual([
        ['q', v],
        ['r', '1'],
      ]);

      const sent = get({ headers: { 'x-note': `<${v}>` } });
      if (/[\n日😀]/u.test(v)) await expect(sent).rejects.toThrow('cannot be sent as a header');
      else await sent.then(() => expect(seen.pop().headers['x-note']).toBe(`<${v}>`));
      expect(seen).toEqual([]);
    }),
  );
});

test("text in a service's command and environment meets no shell", async () => {
  const values = fc.sample(awkward, { seed: 9, numRuns: 60 });
  const env = Object.fromEntries(values.map((value, index) => [`V${index}`, value]));
  const written = Object.keys(env).map((name) => `\${${name}}`);
  const echo = { command: ['node', 'echo.js', ...written], environment: { ALL: written.join('') }, ready: 'exit' };
  const script = `import fs from 'node:fs'; fs.writeFileSync('seen.json', JSON.stringify([...process.argv.slice(2), process.env.ALL]))`;
  const lane = await startLane(JSON.stringify({ services: { echo } }), { 'echo.js': script }, { env });
  const seen = await lane.scenario(({ config }) => readFileSync(`${config.directory}/seen.json`, 'utf8'));
  expect(JSON.parse(seen)).toEqual([...values, values.join('')]);
});
