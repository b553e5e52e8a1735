import postgres from 'postgres';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ask, connect, QUICK, SQL_SERVICE, sharedLane, sqlService, through } from './support.ts';

const SCHEMA = `
  create table notes (id serial primary key, text text);
  create table other (id serial primary key);
  create table jobs (id serial primary key);
  create table schema_migrations (version int);
  create sequence cached cache 20;
  create sequence pooled increment 50;
  create sequence prefetched;
  create extension citext;
  create table units (name citext primary key);
  alter extension citext add table units;
  create materialized view stale as select count(*) from notes;
  insert into units values ('Metre');
  insert into schema_migrations values (1);
  insert into notes (text) values ('first');`;

describe('under a running service', () => {
  const shared = sharedLane(
    `timeouts: { wait: 2s, quiet: 10ms }
databases:
  db: { type: postgres, migrations: schema.sql, exclude: [jobs, prefetched] }
services:
  ${sqlService('app', "create table seeded as select 'at start' as text; select pg_advisory_lock(1)")}`,
    { 'schema.sql': SCHEMA, 'service.js': SQL_SERVICE },
  );
  const app = (sql) => through(shared.lane, 'app', sql);
  const afterScenario = async (body) => {
    await shared.lane.scenario(body);
    await shared.lane.reset();
  };

  test('rows and ids come back while the service keeps its session and prepared statements', async () => {
    const before = await app(
      "prepare add as insert into notes (text) values ('x') returning id; select pg_backend_pid()",
    );
    for (const _ of [1, 2]) {
      await afterScenario(async () => {
        expect((await app('delete from seeded; delete from schema_migrations; execute add')).rows).toEqual([{ id: 2 }]);
        await app("update units set name = 'METRE'");
        expect((await app('select lastval()::int')).rows).toEqual([{ lastval: 2 }]);
      });
    }
    expect(await app('select pg_backend_pid()')).toEqual(before);
    expect((await app('select * from seeded, schema_migrations, units')).rows).toEqual([
      { text: 'at start', version: 1, name: 'Metre' },
    ]);
    expect(shared.notices).toEqual([]);
  });

  test('a writer that never pauses meets no error, and leaves no trace', async () => {
    const sql = postgres(shared.url, { max: 1 });
    onTestFinished(() => sql.end());
    let isOver = false;
    const writing = (async () => {
      while (!isOver) await sql.begin((within) => within`update notes set text = text || ${'x'}`);
    })();
    for (let round = 0; round < 10; round++) await afterScenario(() => app('update notes set text = upper(text)'));
    isOver = true;
    await writing;
    await afterScenario(() => {});
    expect(await ask(shared.url, 'table notes')).toEqual([{ id: 1, text: 'first' }]);
    expect(shared.notices).toEqual([]);
  });

  test('tracking does not show among the tables', async () => {
    const { rows } = await app(
      "select tablename from pg_tables where schemaname not in ('pg_catalog', 'information_schema') order by 1",
    );
    expect(rows.map(({ tablename }) => tablename)).toEqual([
      'jobs',
      'notes',
      'other',
      'schema_migrations',
      'seeded',
      'units',
    ]);
  });

  test('tracking makes no two serialisable transactions conflict', async () => {
    const sessions = { notes: await connect(shared.url), other: await connect(shared.url) };
    await afterScenario(async (scenario) => {
      for (const [table, session] of Object.entries(sessions)) {
        await session.query(
          `begin isolation level serializable; select from ${table}; insert into ${table} default values`,
        );
      }
      await scenario.database().expectOnlyChanged([]);
      scenario.beginAction();
      for (const session of Object.values(sessions)) await session.query('commit');
      await scenario.database().expectOnlyChanged(['notes', 'other']);
    });
  });

  test('values that a service may have cached are never handed out again, and excluded tables stay', async () => {
    const next = "select nextval('cached') a, nextval('pooled') b, nextval('prefetched') c";
    await afterScenario(() => app(`insert into jobs default values; ${next}`));
    expect(await ask(shared.url, next)).toEqual([{ a: '21', b: '51', c: '2' }]);
    expect(await ask(shared.url, 'insert into jobs default values returning id')).toEqual([{ id: 2 }]);
  });

  test('the journal has each row before and after, and only a sample of a bulk write', async () => {
    let ended;
    await afterScenario(async (scenario) => {
      ended = scenario;
      await app(`update notes set text = 'a "b", \\c'; insert into other select generate_series(1, 5000)`);
    });
    const rows = ended.events.filter(({ kind }) => kind === 'row');
    expect(rows[0]).toMatchObject({ table: 'notes', before: { id: 1, text: 'first' }, after: { text: 'a "b", \\c' } });
    expect(rows).toHaveLength(51);
    expect(ended.events.at(-1).text).toBe('changed 4950 more rows of other');
    expect(await ask(shared.url, 'select from other')).toEqual([]);
  });

  test("what the tester's own SQL leaves in its session does not last", async () => {
    await afterScenario((scenario) => scenario.database().query("set search_path = ''; begin; lock public.notes"));
    await afterScenario(async (scenario) => {
      const response = await scenario
        .database()
        .query('select $1::jsonb as doc, $2::int8 as id from notes', [{ a: [1] }, 2n ** 60n]);
      expect(scenario.response).toBe(response);
      response.expect('equals', [{ doc: { a: [1] }, id: 2n ** 60n }]);
    });
  });

  test('a transaction that is under way at the end is waited for, and undone', async () => {
    const session = await connect(shared.url);
    let work;
    await afterScenario(async () => {
      await session.query('begin; delete from notes');
      work = session.query('select pg_sleep(0.05); commit');
    });
    await work;
    expect(await ask(shared.url, 'select text from notes')).toEqual([{ text: 'first' }]);
    expect(shared.notices).toEqual([]);
  });

  test.each([
    ['a transaction', "begin; update notes set text = 'held'", /An open transaction.*update notes set text = 'held'/],
    ['a lock', 'select pg_advisory_lock(2)', /An advisory lock.*pg_advisory_lock\(2\)/],
  ])('%s that is left open fails its scenario, and not the next', async (_, sql, message) => {
    await expect(shared.lane.scenario(() => app(sql))).rejects.toThrow(message);
    await shared.lane.scenario(() => app("update notes set text = 'free'"));
  });

  test.each([
    ['a new column', 'alter table notes add column extra int; delete from notes', /changed the schema/],
    [
      'writes with the triggers off',
      'alter table notes disable trigger all; delete from notes; alter table notes enable always trigger _coldframe_row, enable always trigger _coldframe_truncate',
      /changed the schema/,
    ],
    ['a rewrite of a column', 'alter table notes alter id type int using id + 1', /changed the schema/],
    ['a TRUNCATE from an old snapshot', 'begin isolation level serializable; truncate notes; commit', /TRUNCATE/],
    ['a refresh of a stale view', 'refresh materialized view stale', /view "stale"/],
    ['a large object', "select lo_from_bytea(0, 'x')", /large object/],
  ])('%s falls back to a new database, and says why once', async (_, sql, reason) => {
    await afterScenario(() => app(sql));
    const { rows } = await app('select notes.*, seeded.text as seed from notes, seeded');
    expect(rows).toEqual([{ id: 1, text: 'first', seed: 'at start' }]);
    expect((await app('select from pg_largeobject_metadata')).rows).toEqual([]);
    expect(shared.notices.filter((notice) => reason.test(notice))).toHaveLength(1);
  });

  test.each([
    ['a new column', "alter table notes add mood text default 'calm'", { mood: 'calm' }, { mood: 'wild' }],
    ['a new type', "alter table notes alter text type jsonb using '[1]'", { text: [1] }, { text: '"[1]"' }],
    ['a new name', 'alter table notes rename text to words', { words: 'first' }, { text: 'first' }],
  ])('a claim on rows sees %s that a service has just given the table', async (_, change, right, wrong) => {
    await afterScenario(async (scenario) => {
      const notes = scenario.database().table('notes');
      await notes.expectRows('contains', { text: 'first' });
      await app(change);
      await notes.expectRows('contains', right, { within: 0 });
      await expect(notes.expectRows('contains', wrong, { within: 0 })).rejects.toThrow(/expected rows|no column/);
    });
  });

  test("a claim on a locked table ends by its own limit, and not by a query's", async () => {
    await afterScenario(async (scenario) => {
      await app('begin; lock table notes');
      const claim = scenario.database().table('notes').expectRows('contains', { text: 'first' }, { within: 0 });
      await expect(claim).rejects.toThrow('The check got no answer');
      await app('rollback');
    });
  });

  test('a text with a NUL is refused with its row, and adds nothing', async () => {
    await afterScenario(async (scenario) => {
      const notes = scenario.database().table('notes');
      await expect(notes.insert([{ text: 'a' }, { text: 'b\0' }])).rejects.toThrow(/Row 2 of .* "notes" holds a NUL/);
      expect(await notes.rows()).toHaveLength(1);
    });
  });

  test('a table is read with the columns that it has now, after a service has changed them', async () => {
    await afterScenario(async (scenario) => {
      const notes = scenario.database().table('notes');
      expect(await notes.rows()).toEqual([{ id: 1, text: 'first' }]);
      await app('alter table notes rename text to words');
      expect(await notes.rows()).toEqual([{ id: 1, words: 'first' }]);
    });
  });
});

describe('with a stateful service that migrates and seeds at each start', () => {
  const START = `create table if not exists starts (id serial primary key); create table if not exists cities (name text);
    alter table starts add column if not exists note text; create index if not exists by_note on starts (note);
    create or replace function one() returns int language sql as 'select 1'; insert into starts default values`;
  const shared = sharedLane(
    `${QUICK}\ndatabases:\n  db: { type: postgres, fixtures: fixtures }\nservices:\n  ${sqlService('app', START, 'stateful: true')}`,
    { 'service.js': SQL_SERVICE, 'fixtures/cities.json': '[{ "name": "Oslo" }]' },
  );
  const visit = (sql) =>
    shared.lane.scenario(async (scenario) => {
      const database = scenario.database();
      await database.expectOnlyChanged([]);
      const seen = [await database.table('starts').rows(), await database.table('cities').rows()];
      await database.query(sql);
      return seen;
    });

  test('every scenario sees the same rows, in place and after a fall-back', async () => {
    const first = await visit('delete from cities; insert into starts default values');
    expect(first[1]).toEqual([{ name: 'Oslo' }]);
    expect(await visit('select')).toEqual(first);
    expect(shared.notices).toEqual([]);
    await visit('drop table cities');
    expect(await visit('select')).toEqual(first);
    expect(await visit('select')).toEqual(first);
  });
});
