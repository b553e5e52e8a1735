import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import fc from 'fast-check';
import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { ask, connect, installedServer, QUICK, sharedLane } from './support.ts';

const ODD = '"Odd ""Schema"""."t.x y"';

const SCHEMA = `
  create schema "Odd ""Schema""";
  create table parents (id int generated always as identity primary key, name text unique, best_child int);
  create table children (id serial primary key, n int, twice int generated always as (n * 2) stored,
    parent int references parents on delete cascade on update cascade);
  alter table parents add foreign key (best_child) references children on delete set null on update cascade;
  create table keyless (t int, image text);
  create table audit (id bigserial primary key, what text);
  create table readings (id int, day int, primary key (id, day)) partition by range (day);
  create table readings_low partition of readings for values from (0) to (5);
  create table readings_high (day int not null, id int not null);
  alter table readings attach partition readings_high for values from (5) to (100);
  create table animals (n int);
  create table cats (lives int) inherits (animals);
  create table ${ODD} ("the id" int primary key, gone int, f float8, j json, i interval, at timestamptz, b bytea, a text[]);
  alter table ${ODD} drop column gone;
  create sequence tickets start 100;
  create function note() returns trigger language plpgsql as $$
    begin insert into audit (what) values (tg_table_name || tg_op); return null; end $$;
  create trigger noted after insert or update or delete on children for each row execute function note();
  create trigger noted after insert or delete on keyless for each row execute function note();
  alter table keyless enable always trigger noted;
  create function bump() returns trigger language plpgsql as $$
    begin update readings set id = id + 1000 where id = new.id and day = new.day; return null; end $$;
  create trigger "A bump" after insert on readings for each row when (new.id = 3) execute function bump();

  insert into parents (name) select 'p' || n from generate_series(1, 6) n;
  insert into children (n, parent) select n, n % 6 + 1 from generate_series(1, 9) n;
  update parents set best_child = id;
  insert into keyless values (1, 'a'), (1, 'a'), (2, null), (null, null), (3, '');
  insert into readings select n, n from generate_series(4, 8) n;
  insert into animals values (1), (2);
  insert into cats values (1, 9);
  insert into ${ODD} select n, 0.1 + n / 3.0, case n % 2 when 0 then 'null' else '{"a":  1, "a": 2}' end::json,
    '-1 day -2 hours', '2024-03-04 05:06:07.123456Z', '\\x00ff', '[0:1]={"a,\\"b",NULL}' from generate_series(0, 9) n;
  create materialized view totals as select parent, sum(n) from children group by parent;
  create materialized view grand as select sum(sum) from totals;`;

const WRITES = [
  (n) => `insert into parents (name) values ('p${n}') on conflict (name) do update set name = excluded.name || 'x'`,
  (n) => `delete from parents where id = ${n}`,
  (n) => `update parents set id = default where id = ${n}`,
  (n) => `insert into children (n, parent) values (${n}, ${n})`,
  (n) => `update children set n = n + 1, id = id + ${n * 20} where id % 3 = ${n % 3}`,
  (n) => `begin; insert into children (n) values (${n}); rollback`,
  (n) => `begin; savepoint s; delete from children; rollback to s; delete from children where id = ${n}; commit`,
  (n) => `insert into keyless values (${n % 3}, 'a'), (${n % 3}, 'a')`,
  (n) => `update keyless set t = ${n % 3} where t is distinct from ${n % 4}`,
  (n) => `delete from keyless where ctid = (select ctid from keyless offset ${n % 5} limit 1)`,
  (n) => `insert into readings values (${n}, ${n})`,
  (n) => `update readings set day = (day + ${n}) % 10`,
  (n) => `update animals set n = n + ${n}`,
  (n) => `delete from ${ODD} where "the id" % 3 = ${n % 3}`,
  (n) => `update ${ODD} set f = f * 3, j = null, a = a || 'x'::text where "the id" = ${n}`,
  (n) =>
    `truncate ${['parents cascade', 'readings', 'readings_low', 'keyless', 'animals', ODD, 'audit restart identity'][n % 7]}`,
  (n) => (n % 2 ? `select nextval('tickets')` : `select setval('tickets', ${n + 1}, false)`),
  (n) => `refresh materialized view totals; refresh materialized view grand ${n === 0 ? 'with no data' : ''}`,
  (n) => `set session_replication_role = replica; delete from parents where id = ${n}; reset session_replication_role`,
  (n) => `create temp table scratch as select ${n}; drop table scratch`,
  (n) => ({ copy: 'copy keyless from stdin', data: `${n}\tcopied\n\\N\t\\N\n` }),
];

/** Every row and sequence, read by other means than the reset uses. */
async function readAll(url) {
  const relations = await ask(
    url,
    `select c.oid::regclass::text as name, relkind from pg_class c join pg_namespace n on n.oid = relnamespace
     where relkind in ('r', 'm', 'S') and nspname !~ '^(pg_|information_schema)' order by 1`,
  );
  const selects = relations.map(({ name, relkind }) =>
    relkind === 'S'
      ? `select '${name}' || last_value || is_called from ${name}`
      : `select '${name}' || row(r.*) from only ${name} r`,
  );
  return (await ask(url, `select line from (${selects.join(' union all ')}) lines(line) order by 1`)).map(
    ({ line }) => line,
  );
}

async function pgDump(url) {
  const { stdout } = await promisify(execFile)('pg_dump', [url]);
  return stdout
    .split('\n')
    .filter((line) => !/^\\(un)?restrict/.test(line))
    .sort();
}

function resetsExactly(keys, dump, numRuns) {
  const shared = sharedLane(`${QUICK}\ndatabases:\n  db: { type: postgres, migrations: schema.sql, ${keys} }`, {
    'schema.sql': Buffer.from(SCHEMA),
  });

  test('random writes are undone under a session that stays open', async () => {
    const { lane, url, notices } = shared;
    const baseline = await dump(url);
    const service = await connect(url);
    // With these settings, the text of a value would not give the value back.
    await service.query(`set datestyle = 'SQL, DMY'; set intervalstyle = sql_standard; set extra_float_digits = -5;
      set timezone = 'Asia/Kolkata'; set bytea_output = escape`);
    const succeeded = new Set();
    const write = fc.tuple(fc.nat(WRITES.length - 1), fc.nat(9));
    await fc.assert(
      fc.asyncProperty(fc.array(write, { minLength: 3, maxLength: 15 }), async (writes) => {
        await lane.scenario(async () => {
          for (const [kind, n] of writes) {
            try {
              await run(service, WRITES[kind](n));
              succeeded.add(kind);
            } catch (error) {
              // Random writes may break a constraint, and nothing else.
              if (!error.code?.startsWith('23')) throw error;
            }
          }
        });
        await lane.reset();
        expect(notices).toEqual([]);
        expect(await dump(url)).toEqual(baseline);
      }),
      { seed: 4, numRuns, examples: [[WRITES.map((_, kind) => [kind, (kind % 6) + 1])]], endOnFailure: true },
    );
    expect(succeeded.size).toBe(WRITES.length);
    await service.query('delete from keyless where t = 2');
    expect(await dump(url)).not.toEqual(baseline);
  });
}

function run(client, write) {
  if (typeof write === 'string') return client.query(write);
  return new Promise((resolve, reject) => {
    const query = new pg.Query(write.copy, (error) => (error ? reject(error) : resolve()));
    query.handleCopyInResponse = (wire) => {
      wire.sendCopyFromChunk(Buffer.from(write.data));
      wire.endCopyFrom();
    };
    client.query(query);
  });
}

describe('the embedded server', () => resetsExactly('', readAll, 60));

describeWith([installedServer.need, needs.program('pg_dump')], "the machine's server, by pg_dump", () =>
  resetsExactly(`binary: ${installedServer.path}`, pgDump, 15),
);
