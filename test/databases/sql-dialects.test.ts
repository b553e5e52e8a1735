import { readdirSync, readFileSync } from 'node:fs';
import { ExactNumber } from 'coldframe';
import { expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { databaseProject, MYSQLD, NEEDS, suiteLane, withLane, withSession } from './kinds.ts';

const tables = (id, more) => `
  create table posts (id ${id}, title varchar(50) not null unique, rank_ int);
  create table comments (id ${id}, post_id int, foreign key (post_id) references posts (id) on delete cascade);
  create table audit (entry varchar(50));
  create table people (id int primary key, boss_id int, foreign key (boss_id) references people (id));
  create table kept (id int primary key);
  create table unused (id ${id});
  create table things (id ${id}, code varchar(20), big bigint, price decimal(20, 2), ratio double, ok boolean, bytes blob, doc json,
    twice bigint generated always as (id_ * 2) stored, id_ int, ${more});
  create view titles as select title from posts;`;

const DIALECTS = {
  mysql: {
    schema: `${tables('int auto_increment primary key', "at datetime(6), stamp timestamp null, single float, bits bit(9), mood enum('2', '1'), spot point")}
      /*M! create sequence tickets */;
      DELIMITER $$
      create trigger added after insert on posts for each row begin insert into audit values ('added;'); end$$
      create trigger removed after delete on posts for each row insert into audit values ('removed')$$
      DELIMITER ;`,
    odd: `update things set stamp = '2024-01-31 09:00:00', single = 1.2345678, bits = b'100000001', mood = '1', spot = point(1, 2)`,
    oddFixture: `stamp: 2001-02-03 04:05:06, single: 0.12345679, bits: 5, mood: '2', spot: "RAW=point(3, 4)"`,
    witness: 'select *, single + 0e0 as exact, hex(spot) as spot, cast(big as char) as big from things',
    empty: 'truncate table comments',
    at: '2024-01-31T09:00:00.123456Z',
  },
  sqlite: {
    schema: `${tables('integer primary key autoincrement', 'at datetime, loose')}
      create table pairs (a text, b text, primary key (a, b)) without rowid;
      create virtual table search using fts5(title);
      create trigger added after insert on posts begin
        insert into audit values (case when 1 then 'added;' end); insert into search values (new.title); end;
      create trigger removed after delete on posts begin insert into audit values ('removed'); end;`,
    odd: "update things set loose = 5.0; insert into pairs values ('a', 'b')",
    oddFixture: 'loose: five',
    witness:
      'select id, code, cast(big as text) as big, price, ratio, ok, bytes, doc, at, typeof(loose), (select count(*) from pairs) from things',
    empty: 'delete from comments',
    at: '2024-01-31 10:00:00.123456+01:00',
  },
};

const SERVERS = [
  { product: 'MariaDB', type: 'mysql', need: NEEDS.mysql },
  { product: 'MySQL', type: 'mysql', need: needs.path(MYSQLD), where: `, binary: ${MYSQLD}` },
  { product: 'SQLite', type: 'sqlite', need: NEEDS.sqlite },
];

for (const { product, type, need, where = '' } of SERVERS) {
  const dialect = DIALECTS[type];
  describeWith([need], `SQL on ${product}`, () => {
    const files = {
      'migrations/1_schema.up.sql': dialect.schema,
      'migrations/2_body.sql':
        type === 'mysql' ? 'create procedure two() begin do 1; select 2 as n; end;\ndo 1;\n-- done' : '',
      'migrations/1_schema.down.sql': 'drop table posts',
      'fixtures/comments.yml': '[{ id: 1, post_id: 1 }, { id: 2, post_id: 2 }]',
      'fixtures/posts.yml': '[{ id: 1, title: One, rank_: 1 }, { id: 2, title: Two, rank_: 2 }]',
      'fixtures/people.csv': 'id,boss_id\n1,2\n2,1\n',
      'fixtures/audit.yml': '[{ entry: same }, { entry: same }]',
      'fixtures/things.yml': `
        - { code: 007, big: 9007199254740993, price: 1.50, ratio: 0.1, ok: true, bytes: 0x00ff, doc: [7, { a: "é'\\\\" }], id_: 4,
            at: "2024-01-31 10:00:00.123456+01:00", ${dialect.oddFixture} }`,
      'fixtures/more/posts.yml': '[{ id: 7, title: Seven }]',
      'fixtures/orphans/people.yml': '[{ id: 3, boss_id: 99 }]',
    };
    const shared = suiteLane(
      `type: ${type}, migrations: migrations, fixtures: fixtures, exclude: [kept]${where}`,
      files,
      'timeouts: { wait: 500ms, quiet: 10ms }',
    );
    const run = (body) =>
      shared.lane.scenario((scenario) =>
        withSession(type, shared.address, ({ ask }) => body(scenario.database(), ask, scenario)),
      );
    const everything = () =>
      run((_db, ask) =>
        Promise.all(
          [...['posts', 'comments', 'audit', 'people'].map((name) => `select * from ${name}`), dialect.witness].map(
            ask,
          ),
        ),
      );

    test('reads each value by the type of its column', () =>
      run(async (db) => {
        const row = {
          code: '007',
          big: new ExactNumber('9007199254740993'),
          price: 1.5,
          ratio: 0.1,
          ok: true,
          bytes: '0x00ff',
        };
        const read = { ...row, doc: [7, { a: "é'\\" }], twice: 8, at: dialect.at };
        expect(await db.table('things').rows()).toMatchObject([read]);
        expect((await db.query('select * from things where code = ?', ['007'])).body).toMatchObject([read]);
        await db.table('things').expectTable('contains', [
          ['code', 'ok', 'price'],
          ['007', 'yes', '1.500'],
        ]);
        await expect(db.table('things').expectRows('contains', [{ big: 9007199254740992n }])).rejects.toThrow(
          '9007199254740993',
        );
        await db.table('titles').expectCount(2);
        expect((await db.query("update posts set rank_ = 5; delete from audit where entry = 'same'")).count).toBe(2);
        expect((await db.query(type === 'mysql' ? 'call two()' : 'select 1 + 1 as n')).body).toEqual([{ n: 2 }]);
      }));

    test.each([
      ['a cascade', 'delete from posts where id = 1', 'posts, comments, audit'],
      ['emptying a table', dialect.empty, 'comments'],
      ['two swapped values', 'update posts set rank_ = 3 - rank_', 'posts'],
      ['a changed key', 'insert into people values (5, null); update people set id = 6 where id = 5', 'people'],
      ['one more of two equal rows', "insert into audit values ('same')", 'audit'],
      ['values that text would spoil', dialect.odd, type === 'sqlite' ? 'things, pairs' : 'things'],
    ])('sees and undoes %s, and fires no trigger for that', async (_name, sql, changed) => {
      const before = await everything();
      await run(async (db, ask) => {
        await ask(sql);
        await db.expectOnlyChanged(changed.split(', '));
        await expect(db.expectOnlyChanged([])).rejects.toThrow('Expected no table to change');
      });
      expect(await everything()).toEqual(before);
      expect(before[2]).toEqual([{ entry: 'same' }, { entry: 'same' }]);
      expect(shared.notices).toEqual([]);
    });

    test('gives the same id after a rollback, a delete or an emptied table, and keeps the triggers', async () => {
      const insert = "insert into posts (title) values ('New'); insert into comments (post_id) values (1)";
      for (const sql of [`begin; ${insert}; rollback`, `${insert}; delete from posts where id > 2`, dialect.empty]) {
        await run((_db, ask) => ask(sql));
        await run(async (db, ask) => {
          await ask(insert);
          await db.table('posts').expectRows('contains', [{ id: 3, title: 'New' }]);
          await db.table('comments').expectRows('contains', [{ id: 3 }]);
          await db.table('audit').expectRows('contains', [{ entry: 'added;' }]);
        });
      }
    });

    test('resets a sequence, a counter that was never used, or a full-text index', async () => {
      const [write, read, wanted] = {
        MariaDB: ['select 1', 'select nextval(tickets) as n', 1],
        MySQL: ['insert into unused values ()', 'select id as n from unused', 1],
        SQLite: [
          "insert into posts (title) values ('needle')",
          "select count(*) as n from search where search match 'needle'",
          1,
        ],
      }[product];
      await withSession(type, shared.address, async ({ ask }) => {
        for (const _round of [1, 2, 3]) {
          await shared.lane.scenario(async () =>
            expect(await ask(write).then(() => ask(read))).toEqual([{ n: wanted }]),
          );
        }
      });
      expect(shared.notices).toEqual([]);
    });

    test("journals a service's rows apart from the tester's own", () =>
      run(async (db, ask, { journal }) => {
        await ask('update people set boss_id = null where id = 1');
        await db.loadFixtures('more');
        await db.table('audit').expectCount(2);
        await db.table('posts').insert({ title: 'Eight' });
        await db.table('audit').expectCount(3);
        await db.table('posts').expectRows('contains', [{ id: 8, title: 'Eight' }]);
        await db.expectOnlyChanged(['people']);
        expect(journal.of('row').filter(({ isSetUp }) => !isSetUp)).toMatchObject([
          { table: 'people', before: { id: 1, boss_id: 2 }, after: { id: 1, boss_id: null } },
        ]);
      }));

    test('adds all rows or none, and says which it refused', () =>
      run(async (db) => {
        await expect(db.loadFixtures('orphans')).rejects.toThrow(
          /orphans\/people.yml to "people": a foreign key fails/,
        );
        await expect(db.table('comments').insert({ post_id: 99 })).rejects.toThrow(
          /the step to "comments": .*foreign key/,
        );
        await expect(db.table('posts').insert([{ title: 'Fine' }, { title: 'One', rank_: 1 }])).rejects.toThrow(
          /Duplicate|UNIQUE/,
        );
        await expect(db.table('posts').insert({ title: 'x', rank_: 'high' })).rejects.toThrow('high');
        await expect(db.table('post').expectCount(0)).rejects.toThrow('Did you mean "posts"?');
        await db.expectOnlyChanged([]);
        await db.table('posts').expectCount(2);
      }));

    test("leaves an excluded table alone, and ends the tester's own transaction", async () => {
      await run((db) => db.query("insert into kept values (1); begin; update posts set title = 'Open' where id = 1"));
      await run(async (db) => {
        await db.table('kept').expectCount(1);
        await db.table('posts').expectRows('contains', [{ title: 'One' }]);
      });
      expect(shared.notices).toEqual([]);
    });

    test('dumps fixtures that load as the same rows', async () => {
      const rowsOf = (lane) =>
        lane.scenario((scenario) =>
          Promise.all(['things', 'people', 'audit'].map((name) => scenario.database().table(name).rows())),
        );
      const rows = await rowsOf(shared.lane);
      const { code, output } = await shared.project.coldframe([
        'fixtures',
        'dump',
        '--url',
        shared.address.url,
        '--out',
        'dumped',
      ]);
      expect(code, output).toBe(0);
      const names = readdirSync(shared.project.path('dumped')).filter((name) => name !== 'kept.yml');
      expect(names).toEqual(['audit.yml', 'comments.yml', 'people.yml', 'posts.yml', 'things.yml']);
      const dumped = names.map((name) => [`dumped/${name}`, readFileSync(shared.project.path(`dumped/${name}`))]);
      const keys = `type: ${type}, migrations: migrations, fixtures: dumped${type === 'mysql' ? `, url: "${shared.address.url}"` : ''}`;
      expect(await withLane(databaseProject(keys, { ...files, ...Object.fromEntries(dumped) }), rowsOf)).toEqual(rows);
    });

    test.each([
      ['writes', "begin; update posts set title = 'Open' where id = 1"],
      ['only reads', 'begin; select * from posts'],
    ])('reports an open transaction that %s, and does not hang on it', async (_name, sql) => {
      await withSession(type, shared.address, async ({ ask }) => {
        const leak = shared.lane.scenario((scenario) =>
          scenario
            .database()
            .table('people')
            .insert({ id: 9 })
            .then(() => ask(sql)),
        );
        await expect(leak).rejects.toThrow(/a service still held this in the database "db":\n\s+An open transaction/);
        await run((db) => db.table('posts').expectRows('contains', [{ title: 'One' }]));
      });
    });

    test.each(['alter table posts add column extra int', 'drop table audit', 'drop trigger added'])(
      'recreates the database after: %s',
      async (sql) => {
        const before = await everything();
        await run(async (db, ask) => {
          await ask(sql);
          await expect(db.expectOnlyChanged([])).rejects.toThrow('The schema of "db" has changed');
        });
        expect(await everything()).toEqual(before);
        expect(shared.notices).toEqual([expect.stringContaining('changed the schema')]);
      },
    );

    test('names the migration that failed', async () => {
      const on = type === 'mysql' ? `, url: "${shared.address.url}"` : '';
      const start = (sql) =>
        withLane(databaseProject(`type: ${type}, migrations: 1.sql${on}`, { '1.sql': sql }), () => {});
      await expect(
        start("create table a (t char(9) default ';\n');\n-- it's; fine\ncreat table b (id int);"),
      ).rejects.toThrow(/migration failed at \S+1.sql:4: /);
      if (on)
        await expect(start('select 1;\nUSE `shop`;\ndrop table orders;')).rejects.toThrow(
          '1.sql:2 makes, drops or switches to another database',
        );
    });
  });
}
