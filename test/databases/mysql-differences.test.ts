import { expect, test } from 'vitest';
import { readCounters } from '../../src/databases/mysql/counters.ts';
import { logIn } from '../../src/databases/mysql/log-in.ts';
import { columnOfField } from '../../src/databases/mysql/values.ts';
import { describeWith, needs } from '../support/needs.ts';
import { databaseProject, MYSQLD, suiteLane, withLane, withSession } from './kinds.ts';

// Where MySQL answers otherwise than MariaDB. sql-dialects.test.ts has what they share.

// MySQL 8.0.15, which the tests have, gives 1 here.
test('a counter that MySQL gives as NULL is put back to 1', async () => {
  const rows = ['unused', 'plain'].map((name) => [Buffer.from(name), null]);
  const tables = [
    { name: 'unused', hasAutoIncrement: true },
    { name: 'plain', hasAutoIncrement: false },
  ];
  const counters = await readCounters({ runAll: async () => [{ rows }] }, tables);
  expect([...counters]).toEqual(['alter table `unused` auto_increment = 1']);
});

test("a query's VECTOR, which came with MySQL 9, is bytes, as a table's is", () => {
  expect(columnOfField({ name: 'v', columnType: 242, characterSet: 63 }).kind).toBe('binary');
});

describeWith([needs.path(MYSQLD)], 'MySQL 8', () => {
  const files = { 'schema.sql': 'create table held (id int); create table free (id int auto_increment primary key)' };
  const shared = suiteLane(
    `type: mysql, binary: ${MYSQLD}, migrations: schema.sql`,
    files,
    'timeouts: { wait: 300ms, quiet: 10ms }',
  );
  const asRoot = (body) => withSession('mysql', shared.address, body);
  /** The server has not seen this user's password yet, so the next login is a full one. */
  const newUser = (name) =>
    asRoot(({ ask }) => ask(`create user ${name} identified by 'secret'; grant all on \`coldframe\\_%\`.* to ${name}`));

  test('an open transaction is found without taking a lock, which could end it', () =>
    asRoot(async ({ ask }) => {
      await shared.lane.scenario(() => ask('insert into free values ()'));
      await expect(shared.lane.scenario(() => ask('begin; select * from held'))).rejects.toThrow(/a lock on "held"\n/);
      expect(await ask("show global status like 'Com_lock_tables'")).toMatchObject([{ Value: '0' }]);
      await ask('rollback');
    }));

  test.each([
    ['plain', ''],
    ['secured', '?ssl-mode=REQUIRED'],
  ])('a %s first login through "url" works, for a user with only the one grant', async (name, query) => {
    await newUser(name);
    const url = `mysql://${name}:secret@${shared.address.address}${query}`;
    await withLane(databaseProject(`type: mysql, url: "${url}", migrations: schema.sql`, files), async (lane) => {
      for (const _round of [1, 2]) {
        await lane.scenario(async (scenario) => {
          const db = scenario.database();
          await db.query('insert into free values ()');
          expect(await db.table('free').rows()).toEqual([{ id: 1 }]);
          const [{ Value: cipher }] = (await db.query("show status like 'Ssl_cipher'")).body;
          expect(cipher !== '').toBe(name === 'secured');
        });
      }
    });
  });

  test("another machine's key is fetched only when the URL allows it, or the server is ours", async () => {
    // This is the loopback address too, in a spelling that stands for another machine's.
    const url = { scheme: 'mysql', hosts: `127.1:${shared.address.port}`, path: '', query: '' };
    const tryAs = async (name, more) => {
      await newUser(name);
      (await logIn({ ...url, credentials: `${name}:secret`, ...more })).destroy();
    };
    await expect(tryAs('wary')).rejects.toThrow('Add ?ssl-mode=VERIFY_IDENTITY to the URL');
    await expect(tryAs('strict', { query: 'ssl-mode=VERIFY_CA' })).rejects.toThrow(/self.signed certificate/);
    await tryAs('trusting', { query: 'allowPublicKeyRetrieval=true' });
    await tryAs('ours', { isOurs: true });
  });
});
