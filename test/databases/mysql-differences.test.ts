import { expect, test } from 'vitest';
import { readCounters } from '../../src/databases/mysql/counters.ts';
import { columnOfField } from '../../src/databases/mysql/values.ts';
import { describeWith } from '../support/needs.ts';
import { databaseProject, NEEDS, withLane, withSession } from './kinds.ts';

// Where MySQL 8 and 9 answer otherwise than MariaDB and MySQL 5.7, which are the servers that the tests have.

test('a counter that MySQL gives as NULL is put back to 1', async () => {
  const rows = ['unused', 'plain'].map((name) => [Buffer.from(name), null]);
  const tables = [
    { name: 'unused', hasAutoIncrement: true },
    { name: 'plain', hasAutoIncrement: false },
  ];
  const counters = await readCounters({ runAll: async () => [{ rows }] }, tables);
  expect([...counters]).toEqual(['alter table `unused` auto_increment = 1']);
});

test("a query's VECTOR is bytes, as a table's is", () => {
  expect(columnOfField({ name: 'v', columnType: 242, characterSet: 63 }).kind).toBe('binary');
});

describeWith([NEEDS.mysql], 'a server that lists its locks, as MySQL 8 does', () => {
  test('an open transaction is found without taking a lock, which on MySQL could end it', async () => {
    const settings = '{ performance-schema: ON, performance-schema-instrument: wait/lock/metadata/sql/mdl=ON }';
    const project = databaseProject(
      `type: mysql, migrations: schema.sql, settings: ${settings}`,
      { 'schema.sql': 'create table held (id int); create table free (id int)' },
      'timeouts: { wait: 300ms, quiet: 10ms }',
    );
    await withLane(project, (lane) =>
      withSession('mysql', lane.addressOf('db'), async ({ ask }) => {
        await lane.scenario(() => ask('insert into free values (1)'));
        await expect(lane.scenario(() => ask('begin; select * from held'))).rejects.toThrow(/a lock on "held"\n/);
        expect(await ask("show global status like 'Com_lock_tables'")).toMatchObject([{ Value: '0' }]);
      }),
    );
  });
});
