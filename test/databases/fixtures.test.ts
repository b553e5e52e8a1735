import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { project, startLane } from '../support/project.ts';
import { ask, installedServer, QUICK, sharedLane } from './support.ts';

const SCHEMA = `
  create schema billing;
  create table teams (id int generated always as identity primary key, name text, captain int not null);
  create table players (id serial primary key, team int not null references teams, boss int references players);
  alter table teams add foreign key (captain) references players;
  create table billing.awards (player int references players, amount numeric);
  create table samples (id bigint primary key, code text, bytes bytea, numbers int[], words text[], doc jsonb, raw json,
    at timestamptz, ok boolean, f float8, size int generated always as (length(code)) stored);
  create table "odd/name" (n int);
  create table seeded (name text primary key);
  create table audit (what text);
  create table schema_migrations (version int primary key);
  insert into seeded values ('from a migration');
  insert into schema_migrations values (1);
  create function note() returns trigger language plpgsql as $$ begin insert into audit values (tg_op); return null; end $$;
  create trigger noted after insert on billing.awards for each row execute function note();
  create materialized view team_count as select count(*)::int from teams;`;

const FIXTURES = {
  'billing.awards.csv': 'player,amount\n7,1.10\n7,',
  'players.yml': 'bo: { id: 7, team: 3, boss: 8 }\nteams: { id: 8, team: 3 }\nnew: { team: 3 }',
  'several.yml': 'teams:\n  reds: { id: 3, name: Reds, captain: 7 }\n"odd/name": [{ n: 1 }]',
  'seeded.ts': 'export default (): object[] => [1, 2].map((n) => ({ name: "city " + n }));',
  'samples.yml': String.raw`
- { id: 9007199254740993, code: 20240131, bytes: 0x00AB12, numbers: [7, 8], words: [007, 'a"b,\c', null], doc: [7, 8], at: 2024-01-31 10:00:00.123456+01:00, ok: true, f: 0.1 }
- { id: 2, code: 0xAB12, bytes: "0xAB12", numbers: [[1], [2]], doc: { big: 9007199254740993 }, raw: '{"a":  1}', f: .inf }
- { id: 3, code: 1.10, bytes: !!binary qxI=, doc: "null", numbers: "[0:1]={7,8}" }
- { id: 4, code: "RAW=upper('a') || '!'", words: [] }
- { id: 5, code: RAW=RAW=text }
- { id: 6, code: "Hello \x7b{.Name}}\r\n  two: lines " }
- { id: 7, code: "" }`,
};

const BAD = {
  table: ['teamz.yml', '- { id: 1 }', /teamz.yml: There is no table "teamz". Did you mean "teams"/],
  'table among several': ['all.yml', 'teams: []\nplayerz: []', /Did you mean "players"/],
  column: ['teams.yml', 'one: { nam: x }', /teams.yml, row "one": .*Did you mean "name"/],
  key: ['players.json', '[{ "team": 99 }]', /players.json to "players".*\n.*Key \(team\)=\(99\)/],
  hex: ['samples.yml', '- { id: 9, bytes: 0xABC }', /row 1: .*"bytes".*two hexadecimal digits/],
  json: ['samples.yml', '- { id: 9, doc: hello }', /"hello" is not JSON/],
  row: ['teams.yml', '- 5', /row 1 must be a map/],
  template: [
    'teams.yml',
    '# a\n{{range $id := $.Ids}}\n- id: {{$id}}\n{{end}}',
    /teams.yml:2 holds a Go template.*TypeScript.*JSON or CSV/,
  ],
  csv: ['teams.csv', 'id,name\n1', /teams.csv: .*line 2/],
  'decimal comma': ['samples.csv', 'id;f\n8;1.5\n9;1,5', /samples.csv, row 2: .*"f".*"1,5".*decimal point/],
  'grouped number': ['samples.csv', 'id\n1\u00A0234', /samples.csv, row 1: .*"id".*no grouping/],
  'trailing comma': ['teams.json', '[\n  { "id": 1 },\n]', /teams.json:3: /],
  'no-break space': ['teams.yml', '- id:\u00A01\n  name: x', /teams.yml: .*line 1.*\nA no-break space/s],
  module: ['teams.ts', 'export const rows = [];', /needs a default export/],
};

const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const shared = sharedLane(
  `${QUICK}\ndatabases:\n  db: { type: postgres, migrations: schema.sql, fixtures: fixtures }`,
  {
    'schema.sql': SCHEMA,
    ...inFolder('fixtures', FIXTURES),
    ...Object.fromEntries(Object.entries(BAD).map(([set, [name, text]]) => [`fixtures/${set}/${name}`, text])),
    'fixtures/more/billing.awards.yml': '- { player: "RAW=select max(id) from players" }',
    'fixtures/more/players.yml': '- { id: 50, team: 3 }',
  },
);
const column = async (sql, url = shared.url) => (await ask(url, sql)).map((row) => Object.values(row)[0]);
const beside = (keys, files, url = shared.url) =>
  startLane(`databases:\n  db: { type: postgres, url: '${url}', ${keys} }`, files);

test('values are converted by the type of their column', async () => {
  expect(await column('select code from samples order by id')).toEqual([
    '0xAB12',
    '1.10',
    'A!',
    'RAW=text',
    'Hello {{.Name}}\r\n  two: lines ',
    '',
    '20240131',
  ]);
  expect(await column("select encode(bytes, 'hex') from samples where bytes is not null order by id")).toEqual([
    'ab12',
    'ab12',
    '00ab12',
  ]);
  expect(await column("select concat_ws(' ', id, numbers, words, doc, at, ok) from samples where id > 99")).toEqual([
    String.raw`9007199254740993 {7,8} {007,"a\"b,\\c",NULL} [7, 8] 2024-01-31 09:00:00.123456+00 t`,
  ]);
  expect(await column("select concat_ws(' ', numbers, doc, raw, f) from samples where id = 2")).toEqual([
    '{{1},{2}} {"big": 9007199254740993} {"a":  1} Infinity',
  ]);
  expect(await column('select amount from billing.awards')).toEqual(['1.10', null]);
});

test('children before parents and circular keys load, with no trigger fired and sequences moved on', async () => {
  expect(await column('select id from players order by id')).toEqual([7, 8, 9]);
  expect(await column('select * from audit')).toEqual([]);
  expect(await column('select * from team_count')).toEqual([1]);
  expect(await column('select * from seeded')).toEqual(['city 1', 'city 2']);
  await shared.lane.scenario(async (scenario) => {
    expect(await column('insert into teams (captain) values (7) returning id')).toEqual([4]);
    await scenario.database().loadFixtures('more');
    await scenario.database().table('billing.awards').expectRows('contains', { player: 50 });
    await scenario.database().table('billing.awards').insert({ player: 7 });
    expect(await scenario.database().table('audit').rows()).toEqual([{ what: 'INSERT' }]);
  });
  await shared.lane.reset();
  expect(shared.notices).toEqual([]);
});

test('they load for a role that is no superuser', async () => {
  await ask(shared.url, "create role modest login createdb password 'x'");
  const files = { 'schema.sql': SCHEMA, ...inFolder('f', FIXTURES) };
  const lane = await beside('migrations: schema.sql, fixtures: f', files, shared.url.replace(/\/\/.*@/, '//modest:x@'));
  expect(
    await column(
      'select count(*)::int from players union all select count(*)::int from audit',
      lane.addressOf('db').url,
    ),
  ).toEqual([3, 0]);
});

test.each(Object.entries(BAD))('a bad %s is refused with its place', async (set, [, , message]) => {
  await expect(shared.lane.scenario((scenario) => scenario.database().loadFixtures(set))).rejects.toThrow(message);
});

test('a fixture does not empty another table by a cascade', async () => {
  const schema = `create table a (id int primary key); create table b (a int references a on delete cascade);
    insert into a values (1); insert into b values (1)`;
  const starting = beside('migrations: schema.sql, fixtures: f', { 'schema.sql': schema, 'f/a.yml': '- id: 2' });
  await expect(starting).rejects.toThrow(/Give "b" a fixture too/);
});

const EVERY_ROW = [
  'teams',
  'players',
  'billing.awards',
  'samples',
  '"odd/name"',
  'seeded',
  'audit',
  'schema_migrations',
]
  .map((table) => `select t::text from ${table} t`)
  .join(' union all ');

describe('fixtures dump', () => {
  test('round-trips, and overwrites nothing unasked', async () => {
    const made = project({});
    const dump = (...args) => made.coldframe(['fixtures', 'dump', '--url', shared.url, '--out', 'out', ...args]);
    expect(await dump()).toMatchObject({ code: 0, stdout: expect.stringContaining('players.yml: 3 rows') });
    const names = readdirSync(made.path('out'));
    expect(names).not.toContain('schema_migrations.yml');
    const files = Object.fromEntries(names.map((name) => [`f/${name}`, readFileSync(made.path(`out/${name}`))]));
    const lane = await beside('migrations: schema.sql, fixtures: f', { 'schema.sql': SCHEMA, ...files });
    expect((await column(EVERY_ROW, lane.addressOf('db').url)).sort()).toEqual((await column(EVERY_ROW)).sort());

    made.write({ 'out/teams.yml': 'mine' });
    expect(await dump('teams')).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
    expect(readFileSync(made.path('out/teams.yml'), 'utf8')).toBe('mine');
    expect(await dump('teams', '--force')).toMatchObject({ code: 0, stdout: 'out/teams.yml: 1 row\n' });
  });

  test('without a URL, reads the baseline', async () => {
    const made = project({
      'environments/coldframe.yml': `databases:\n  db: { type: postgres, url: '${shared.url}', migrations: schema.sql }`,
      'environments/schema.sql': SCHEMA,
    });
    expect(await made.coldframe(['fixtures', 'dump', '--out', 'out'])).toMatchObject({
      code: 0,
      output: 'out/seeded.yml: 1 row\n',
    });
  });
});

describeWith([installedServer.need, needs.program('pg_dump')], 'the output of pg_dump', () => {
  test('serves as the schema file, with its data and without its owners', async () => {
    const source = await startLane(`databases:\n  db: { type: postgres, binary: ${installedServer.path} }`);
    const { url } = source.addressOf('db');
    await ask(
      url,
      `${SCHEMA}; create role elsewhere; alter table seeded owner to elsewhere; insert into audit values (E'a;\\n\\\\.'), (null)`,
    );
    const lane = await beside('migrations: dump.sql', { 'dump.sql': execFileSync('pg_dump', [url]) });
    expect(await column(EVERY_ROW, lane.addressOf('db').url)).toEqual(await column(EVERY_ROW, url));
  });
});
