import { Lane } from 'coldframe';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { claimPort } from '../../src/network/port-claim.ts';
import { describeWith, needs } from '../support/needs.ts';
import { project, startLane } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';
import { ask, connect, QUICK, SQL_SERVICE, sharedLane, sqlService } from './support.ts';

// One lane's server stands in for the one that a user already has.
const host = sharedLane('databases:\n  db: { type: postgres }');
const config = (keys, url = host.url) => `${QUICK}\ndatabases:\n  db: { type: postgres, url: '${url}', ${keys} }`;
const databases = async (prefix) =>
  (await ask(host.url, `select datname from pg_database where starts_with(datname, '${prefix}') order by 1`)).map(
    ({ datname }) => datname,
  );
const inLane = (lane, sql) => ask(lane.addressOf('db').url, sql);
const NOTES = {
  'schema.sql':
    'create table notes (id serial primary key, built float8 default random()); insert into notes default values',
};

async function asRole(name, rights) {
  await ask(host.url, `create role ${name} login password 'p@ss/word' ${rights}`);
  return host.url.replace(/\/\/.*@/, `//${name}:p%40ss%2Fword@`);
}

describe('templates', () => {
  test('one is built once for lanes side by side, outlives them, and follows its files', async () => {
    const start = (files) => startLane(config('prefix: once_, migrations: schema.sql'), files);
    const built = async (lane) => (await inLane(lane, 'select built from notes'))[0].built;
    const lanes = await Promise.all([start(NOTES), start(NOTES)]);
    const first = await built(lanes[0]);
    expect(await built(lanes[1])).toBe(first);
    expect(await databases('once_')).toHaveLength(3);
    await Promise.all(lanes.map((lane) => lane.stop()));
    const [template, ...others] = await databases('once_');
    expect(others).toEqual([]);

    await ask(host.url, `alter database ${template} allow_connections true`);
    await connect(host.url.replace(/\w+\?/, `${template}?`));
    expect(await built(await start(NOTES))).toBe(first);
    expect(await built(await start({ 'schema.sql': `${NOTES['schema.sql']};` }))).not.toBe(first);
  });

  test('a failed migration names its line, and leaves nothing to reuse', async () => {
    const files = { 'schema.sql': 'create table a ();\n\nselect 1,\n  nothing;' };
    await expect(startLane(config('prefix: half_, migrations: schema.sql'), files)).rejects.toThrow(
      /schema.sql:4: column "nothing"/,
    );
    expect(await databases('half_')).toEqual([]);
  });

  test.each([
    ['RAW=', '- { at: RAW=clock_timestamp() }'],
    ["a column's default", '- { id: 1 }'],
  ])('a time from %s is never taken from the cache', async (_, rows) => {
    const files = { 'schema.sql': 'create table t (id int, at timestamptz default now())', 'fixtures/t.yml': rows };
    const at = async () =>
      inLane(await startLane(config('migrations: schema.sql, fixtures: fixtures'), files), 'select at::text from t');
    expect(await at()).not.toEqual(await at());
  });
});

describe('migrations', () => {
  test('a folder runs in natural order, and only upwards', async () => {
    const add = (text) => `insert into steps (name) values ('${text}');`;
    const lane = await startLane(config('migrations: m'), {
      'm/1_first.up.sql': `create table steps (id serial, name text); create type mood as enum ('a');
        do $$ begin execute format('alter database %I set search_path = "My App", public', current_database()); end $$;`,
      'm/1_first.down.sql': 'drop table steps;',
      'm/2_goose.sql': `-- +goose Up\n${add('two; -- not a comment')}\n-- +goose Down\ndrop table steps;`,
      'm/3_tern.sql': `${add('three')}\n---- create above / drop below ----\ndrop table steps;`,
      'm/4_prisma/migration.sql': `${add('four')} create index concurrently on steps (name);`,
      'm/5_enum.sql': "alter type mood add value 'b'; select 'b'::mood;",
      'm/10_last.sql': `/* a /* nested ; */ ; */ create function f() returns text begin atomic select case when true then E'it\\'s;' end; end;
        lock table steps; insert into steps (name) select f()`,
      'm/README.md': 'Not SQL',
    });
    const names = (await inLane(lane, 'select name from steps order by id')).map(({ name }) => name);
    expect(names).toEqual(['two; -- not a comment', 'three', 'four', "it's;"]);
    expect(await inLane(lane, 'show search_path')).toEqual([{ search_path: '"My App", public' }]);
  });

  test.each([
    ['with its inputs is cached', 'inputs: migrate.js', true],
    ['without inputs runs each time', '', false],
  ])('a command %s', async (_, inputs, isCached) => {
    const files = {
      'migrate.js': `
        import pg from 'pg';
        if (process.argv[2] !== process.env.DATABASE_URL) process.exit(3);
        const client = new pg.Client(process.env.DATABASE_URL);
        await client.connect();
        await client.query('create table t as select random()');
        await client.end();`,
    };
    const prefix = `command_${isCached}_`;
    const run = async () => {
      const lane = await startLane(
        config(`prefix: ${prefix}, migrations: { command: [node, migrate.js, '\${db.url}'], ${inputs} }`),
        files,
      );
      const [{ random }] = await inLane(lane, 'select * from t');
      await lane.stop();
      return random;
    };
    expect(new Set([await run(), await run()]).size).toBe(isCached ? 1 : 2);
    expect(await databases(prefix)).toHaveLength(isCached ? 1 : 0);
  });

  test.each([
    ['migrations: nowhere', /nowhere, which does not exist/],
    ['migrations: { tool: goose }', /needs either "tool" and "path", or "command"/],
    ['migrations: psql.sql', /psql.sql:1: \\connect is a command of psql/],
    [
      `migrations: { command: [node, -e, 'console.log("no luck"); process.exit(4)'] }`,
      /exited with code 4[\s\S]*no luck/,
    ],
    ['migrations: schema.sql, exclude: [nots]', /Did you mean "notes"/],
  ])('refuses %s', async (keys, message) => {
    await expect(startLane(config(keys), { ...NOTES, 'psql.sql': '\\connect other' })).rejects.toThrow(message);
  });
});

const TOOLS = {
  goose: [
    'goose',
    'goose_db_version',
    { 'm/001_a.sql': '-- +goose Up\ncreate table a (n int);\n-- +goose Down\ndrop table a;' },
  ],
  tern: [
    'tern',
    'schema_version',
    { 'm/001_a.sql': 'create table {{ "a" }} (n int);\n---- create above / drop below ----\ndrop table a;' },
  ],
  'golang-migrate': [
    'migrate',
    'schema_migrations',
    { 'm/1_a.up.sql': 'create table a (n int);', 'm/1_a.down.sql': 'drop table a;' },
  ],
};
for (const [tool, [program, ledger, files]] of Object.entries(TOOLS)) {
  describeWith([needs.program(program)], tool, () => {
    test('migrates, and its ledger survives a reset', async () => {
      const lane = await startLane(config(`migrations: { tool: ${tool}, path: m }`), files);
      const entries = await inLane(lane, `select * from ${ledger}`);
      await lane.scenario((scenario) => scenario.database().table('a').insert({ n: 1 }));
      await lane.reset();
      expect(entries).not.toEqual([]);
      expect(await inLane(lane, `select * from ${ledger}`)).toEqual(entries);
    });
  });
}

describe('a server that is not ours', () => {
  test('"auto" reads TEST_DATABASE_URL, or else PG*, and names fit in 63 bytes', async () => {
    const { host: PGHOST, port: PGPORT, user: PGUSER, password: PGPASSWORD } = host.lane.addressOf('db');
    const name = 'a-very-long-name-'.repeat(4);
    for (const env of [
      { TEST_DATABASE_URL: host.url, PGPORT: '1' },
      { TEST_DATABASE_URL: '', PGHOST, PGPORT, PGUSER, PGPASSWORD },
    ]) {
      const lane = await startLane(`databases:\n  ${name}: { type: postgres, url: auto, prefix: auto_ }`, {}, { env });
      const { url, database } = lane.addressOf(name);
      expect(await ask(url, 'select current_database()')).toEqual([{ current_database: database }]);
      expect(database).toMatch(/^auto_.{58}$/);
    }
  });

  test('a role that is no superuser gets a slower reset, and is told why', async () => {
    const notices = [];
    const files = { ...NOTES, 'service.js': SQL_SERVICE };
    const keys = `${config('migrations: schema.sql', await asRole('modest', 'createdb'))}\nservices:\n  ${sqlService('app')}`;
    const lane = await startLane(keys, files, { onNotice: (text) => notices.push(text) });
    await lane.scenario(() => {});
    await lane.reset();
    expect(notices).toEqual([]);
    for (const _ of [1, 2, 3]) {
      await lane.scenario(async (scenario) => {
        expect((await scenario.database().query('insert into notes default values returning id')).body).toEqual([
          { id: 2 },
        ]);
        await scenario.database().expectOnlyChanged(['notes']);
      });
    }
    expect(notices).toEqual([expect.stringContaining('SUPERUSER')]);
  });

  test('a role that cannot make databases is told the privilege, by doctor too', async () => {
    const keys = config('', await asRole('humble', ''));
    await expect(startLane(keys)).rejects.toThrow('ALTER ROLE humble CREATEDB');
    const lane = await Lane.open(project({ 'environments/coldframe.yml': keys }).laneOptions());
    onTestFinished(() => lane.stop());
    await expect(lane.resource('db').diagnose()).rejects.toThrow('lacks the CREATEDB privilege');
    expect(await host.lane.resource('db').diagnose()).toMatch(/^PostgreSQL \d+, as a local process/);
  });

  test('"reset: recreate" gives each scenario a new database', async () => {
    const lane = await startLane(config('migrations: schema.sql, reset: recreate'), NOTES);
    const id = () =>
      lane.scenario(() => inLane(lane, 'select oid from pg_database where datname = current_database()'));
    expect(await id()).not.toEqual(await id());
  });

  test('the database of a run that is killed is dropped', async () => {
    const { child, streams, done } = project({ 'environments/coldframe.yml': config('prefix: killed_') }).spawn([
      '--input-type=module',
      '-e',
      "await (await import('coldframe')).Lane.start(); console.log('up')",
    ]);
    await vi.waitFor(() => expect(streams.output).toContain('up'), 60_000);
    expect(await databases('killed_')).toHaveLength(2);
    child.kill('SIGKILL');
    await done;
    expect(await databases('killed_')).toEqual([expect.stringContaining('killed_template_')]);
  });

  test('clean drops what is abandoned, and neither what is in use nor what is not ours', async () => {
    const made = project({ 'environments/coldframe.yml': config('prefix: tidy_') });
    const lane = await Lane.start(made.laneOptions());
    onTestFinished(() => lane.stop());
    await ask(host.url, 'create database tidy_theirs');
    const kept = await databases('tidy_');
    await ask(host.url, 'create database tidy_dead');
    await ask(host.url, `comment on database tidy_dead is '{"coldframe":1,"kind":"lane","lane":"0123456789ab"}'`);
    // Nothing else of this machine is in its reach.
    const env = {
      COLDFRAME_CACHE_DIR: made.path('cache'),
      TMPDIR: made.folder,
      DOCKER_HOST: `unix://${made.path('none.sock')}`,
    };
    expect((await made.coldframe(['clean', '--caches'], { env })).output).toContain('tidy_dead');
    expect(await databases('tidy_')).toEqual(kept);
    await lane.stop();
    await made.coldframe(['clean', '--caches'], { env });
    expect(await databases('tidy_')).toEqual(['tidy_theirs']);
  });
});

describe('optional: true', () => {
  test('skips the scenarios that need the server, and runs the others', async () => {
    const closed = await claimPort();
    onTestFinished(() => closed.release());
    const made = project({
      'environments/service.js': SQL_SERVICE,
      'environments/coldframe.yml': `${config('optional: true, ready: { timeout: 100ms }', `postgres://u:secret@127.0.0.1:${closed.port}/x`)}
services:
  ${sqlService('app')}
  front: { command: [node, -e, 'process.exit(1)'], depends_on: [app] }`,
      'step-definitions/steps.ts': `
        import { Given } from '@cucumber/cucumber';
        Given('nothing', () => {});
        Given('my own query', function () { return this.scenario.database().query('select'); });`,
      'features/a.feature': `
        Feature: Optional
          Scenario: table
            Then the table "notes" has 0 rows
          Scenario: own step
            Given my own query
          Scenario: service
            When I send a GET request to "/" on "app"
          Scenario: service of a service
            When "front" is restarted
          Scenario: neither
            Given nothing`,
    });
    const { code, stderr, output } = await made.cucumber();
    expect(Object.values(verdicts(made)).map(({ status }) => status)).toEqual([...Array(4).fill('SKIPPED'), 'PASSED']);
    expect(stderr).toContain('Scenarios that need "db" are skipped');
    expect(output).not.toContain('secret');
    expect(code).toBe(0);
  });

  test('does not excuse a wrong password', async () => {
    await expect(startLane(config('optional: true', host.url.replace('@', 'x@')))).rejects.toThrow(
      /password authentication failed/,
    );
  });
});
