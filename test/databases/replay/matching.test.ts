import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Bindings } from '../../../src/databases/postgres/replay/play/bindings.ts';
import { neverRecorded } from '../../../src/databases/postgres/replay/play/mismatch.ts';
import { classify } from '../../../src/databases/postgres/replay/record/classify.ts';
import { Take } from '../../../src/databases/postgres/replay/record/take.ts';
import { queriesOf } from '../../../src/databases/postgres/replay/snapshot/format.ts';
import { identityOf } from '../../../src/databases/postgres/replay/snapshot/generated.ts';

const DAY = 86_400_000;
const iso = (time) => new Date(time).toISOString();

/** Records one query for each list of parameters, and replays them a day later. */
function replay(recorded, asked, { written = [], rows = [] } = {}) {
  const constants = new Set(written.map(identityOf));
  const take = new Take(constants);
  for (const parameters of recorded) {
    const query = { sql: 'q', kind: 'write' as const, parameters, results: [{ rows: [parameters, ...rows] }] };
    take.add([{ query, began: performance.now(), ended: performance.now() }]);
  }
  const queries = queriesOf(take.steps());
  const bindings = new Bindings(queries, constants);
  return asked.map((parameters, index) => {
    const request = { sql: 'q', parameters, clock: Date.now() + DAY };
    return bindings.matches(queries[index], request) && bindings.accept(queries[index], request).results[0].rows[0];
  });
}

describe('a UUID', () => {
  const [a, b, x, y] = Array.from({ length: 4 }, () => randomUUID());

  it('may be new, and is then put into the answers', () => {
    expect(replay([[a], [`{"id":"${a}"}`]], [[x], [`{"id":"${x}"}`]])).toEqual([[x], [`{"id":"${x}"}`]]);
  });

  it('stands for one recorded UUID, and the other way round', () => {
    expect(replay([[a], [a]], [[x], [y]])).toEqual([[x], false]);
    expect(replay([[a], [b]], [[x], [x]])).toEqual([[x], false]);
    expect(replay([[a, b]], [[x, x]])).toEqual([false]);
  });

  it('must be the same when the database gave it', () => {
    expect(replay([['-'], [a]], [['-'], [x]], { rows: [[a]] })[1]).toBe(false);
    expect(replay([[b]], [[a]], { rows: [[a]] })).toEqual([false]);
  });

  it('must be the same when either is written down, or is no random one', () => {
    expect(replay([[a]], [[x]], { written: [a] })).toEqual([false]);
    expect(replay([[a]], [[x]], { written: [x] })).toEqual([false]);
    expect(replay([[a]], [['00000000-0000-0000-0000-000000000000']])).toEqual([false]);
  });
});

describe('a time', () => {
  const inAnHour = () => Math.floor(Date.now() / 1000) * 1000 + 3_600_123;

  it('may move with the clock, and no other way', () => {
    const time = inAnHour();
    expect(replay([[iso(time)]], [[iso(time + DAY + 7)]])).toEqual([[iso(time + DAY + 7)]]);
    expect(replay([[iso(time)]], [[iso(time + DAY + 60_000)]])).toEqual([false]);
    expect(replay([[iso(time)]], [[iso(time + 1)]])).toEqual([false]);
  });

  it('must be the same when it is written down, or is a round one', () => {
    const time = inAnHour();
    expect(replay([[iso(time)]], [[iso(time + DAY)]], { written: [iso(time)] })).toEqual([false]);
    expect(replay([['2020-01-01T00:00:00Z']], [['2020-01-02T00:00:00Z']])).toEqual([false]);
  });
});

it.each([
  ['select * from notes', 'read'],
  [`select 'insert', "a;b" from notes -- delete`, 'read'],
  ['select total()', 'read'],
  ['select public."bump"(1)', 'write'],
  ['with gone as (delete from notes returning *) select * from gone', 'write'],
  ['select * from notes for update', 'write'],
  ['select * into copy from notes', 'write'],
  ['select 1; truncate notes', 'write'],
  ['call anything()', 'write'],
  ['set app.tenant = 2', 'write'],
  [`select set_config('app.tenant', '2', false)`, 'write'],
  [`set time zone 'UTC'`, 'session'],
  ['BEGIN', 'session'],
  ['select version()', 'session'],
])('takes %s for a %s', (sql, kind) => {
  const functions = new Map(Object.entries({ total: false, bump: true }));
  expect(classify({ sql, kind: 'write' }, functions).kind).toBe(kind);
});

it.each([
  ['select 1 from pg_type a left join pg_catalog.pg_range r on true order by a, b', true],
  ['select 1 from pg_class c, pg_namespace as n, notes', false],
  ['select 1 from pg_catalog.pg_stat_activity', false],
])('knows whether %s may be the set-up of a connection', (sql, mayBeSetUp) => {
  expect(classify({ sql, kind: 'write' }, new Map()).mayBeSetUp).toBe(mayBeSetUp);
});

it('explains a query that differs only in asking for binary values, with the setting for JDBC', () => {
  const recorded = [{ sql: 'select id from notes' }];
  expect(neverRecorded({ ...recorded[0], resultFormats: [1] }, recorded)).toContain('prepareThreshold=0');
  expect(neverRecorded({ ...recorded[0], parameters: ['1'] }, recorded)).toContain('The nearest recorded query');
});
