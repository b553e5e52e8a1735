import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { Lane } from 'coldframe';
import pg from 'pg';
import postgres from 'postgres';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Project } from '../../support/project.ts';

// The tests are the service here: each talks to the recorder and then to the replayer, in the same way or in another.

const project = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 1s, quiet: 10ms }
    databases:
      db: { type: postgres, migrations: schema.sql, snapshot: "\${SNAPSHOT}" }`,
  'environments/schema.sql': `
    create table notes (id serial primary key, text text unique, uid uuid, at timestamptz, data bytea);
    create table links (note int references notes deferrable initially deferred);
    insert into notes (text) values ('first');
    create function bump() returns int language sql as $$ insert into notes default values returning id $$;`,
});
let recording;
let replaying;
const open = (mode) => Lane.start(project.laneOptions({ env: { SNAPSHOT: mode }, onNotice: () => {} }));

beforeAll(async () => {
  recording = await open('record');
  await run(recording, 'warm-up', (db) => db.query('select 1'));
  replaying = await open('replay');
});

afterAll(async () => {
  await Promise.all([recording?.stop(), replaying?.stop()]);
  project.remove();
});

function run(lane, name, body, connections = 1) {
  const { url } = lane.addressOf('db');
  const pool = new pg.Pool({ connectionString: url, max: connections }).on('error', () => {});
  const work = async (scenario) => {
    const client = connections === 1 ? await pool.connect() : undefined;
    client?.on('error', () => {});
    try {
      return await body(client ?? pool, scenario, url);
    } finally {
      client?.release();
      await pool.end();
    }
  };
  return lane.scenario(work, { name });
}

const here = () => expect.getState().currentTestName;
const record = (body, connections = 1) => run(recording, here(), body, connections);
const replay = (body, connections = 1) => run(replaying, here(), body, connections);
const rows = async (db, ...query) => (await db.query(...query)).rows;
const failure = (promise) => promise.catch(({ code, message, constraint }) => ({ code, message, constraint }));
const count = async (db) => Number((await rows(db, 'select count(*) from notes'))[0].count);
const add = (db, text) => db.query('insert into notes (text) values ($1)', [text]);

/** Returns what the real database gave, once the replay has given the same. */
async function both(body) {
  const real = await record(body);
  expect(await replay(body)).toEqual(real);
  return real;
}

describe('gives the answers of the real server', () => {
  it('to simple queries, with several statements, none, notices and odd text', async () => {
    const odd = ['', ' ', 'a\r\nb', 'x\n', 'null', '0x1F', 'é😀: #', '\\x00', '\u2028'];
    const [several, notices, echoed] = await both(async (db) => {
      const heard = [];
      db.on('notice', ({ message }) => heard.push(message));
      await db.query(`do $$ begin raise notice 'hello'; end $$`);
      await db.query('');
      const results = await db.query(`select text from notes;\r\n update notes set text = 'x'; select null as n`);
      const each = await rows(db, 'select unnest($1::text[]) as text', [odd]);
      return [results.map(({ rows, rowCount }) => [rows, rowCount]), heard, each.map(({ text }) => text)];
    });
    expect(several[1]).toEqual([[], 1]);
    expect([notices, echoed]).toEqual([['hello'], odd]);
  });

  it('to errors at each stage, in transactions and at a commit', async () => {
    const seen = await both(async (db) => {
      const all = [];
      for (const query of [
        ['selec $1', [1]],
        ['select $1::int', ['x']],
        ['insert into links values ($1)', [99]],
        ...['begin', 'savepoint s', `insert into notes (text) values ('first')`, 'select text from notes'].map((q) => [
          q,
        ]),
        ...['rollback to s', 'select text from notes', 'insert into links values (99)', 'commit', 'table links'].map(
          (q) => [q],
        ),
      ]) {
        all.push(await failure(rows(db, ...query)));
      }
      return [all.map((each) => each.code ?? 'ok').join(' '), all, db.getTransactionStatus()];
    });
    expect(seen[0]).toBe('42601 22P02 23503 ok ok 23505 25P02 ok ok ok 23503 ok');
  });

  it('to a COMMIT that fails in the extended protocol', async () => {
    const seen = await both(async (db) => {
      await db.query('begin; insert into links values (99)');
      const { code } = await failure(db.query({ name: 'commit', text: 'commit' }));
      return [code, await count(db), db.getTransactionStatus()];
    });
    expect(seen).toEqual(['23503', 1, 'I']);
  });

  it('to binary parameters and results, with a new id and time in them', async () => {
    const body = async (db) => {
      const [uid, at] = [randomUUID(), new Date()];
      const text = 'insert into notes (uid, at, data) values ($1, $2, $3) returning id, uid, at';
      const chunks = [];
      db.connection.stream.on('data', (chunk) => chunks.push(chunk));
      const [{ id }] = await rows(db, { text, values: [uid, at, Buffer.from([0, 255])], binary: true });
      const time = Buffer.alloc(8);
      time.writeBigInt64BE(BigInt(at.getTime() - Date.UTC(2000, 0)) * 1000n);
      const wire = Buffer.concat(chunks).toString('hex');
      expect(wire).toContain(`${uid.replaceAll('-', '')}00000008${time.toString('hex')}`);
      expect(await rows(db, 'select uid, at, data from notes where id = $1', [id])).toEqual([
        { uid, at, data: Buffer.from([0, 255]) },
      ]);
      return id;
    };
    expect(await both(body)).toBe(2);
  });

  it('to a pipeline, a cursor, a failed Parse and a cancellation, after an SSLRequest', async () => {
    const seen = await both(async (_db, _scenario, url) => {
      const sql = postgres(url, { max: 1, ssl: 'prefer' });
      const piped = await sql.begin((tx) =>
        ['a', 'b', 'c'].map((text) => tx`insert into notes (text) values (${text}) returning id`),
      );
      const pages = [];
      for await (const page of sql`select text from notes order by id`.cursor(3))
        pages.push(page.map(({ text }) => text));
      const wrong = await failure(sql`select ${1} from nowhere`);
      const slow = sql`select pg_sleep(20)`.execute();
      const cancelling = setInterval(() => postgresCancel(slow), 20);
      const cancelled = await failure(slow).finally(() => clearInterval(cancelling));
      await sql.end();
      return [piped.map(([{ id }]) => id), pages, wrong.code, cancelled.code];
    });
    expect(seen).toEqual([[2, 3, 4], [['first', 'a', 'b'], ['c']], '42P01', '57014']);
  });
});

/** A request that comes before the query runs does nothing, and `cancel()` sends only one. */
function postgresCancel(query) {
  if (query.active) query.canceller?.(query);
}

describe('does not depend on', () => {
  it('the names of statements', async () => {
    const read = (name) => (db) => rows(db, { name, text: 'select text from notes where id = $1', values: [1] });
    await record(read('one'));
    for (const name of ['another', undefined]) expect(await replay(read(name))).toEqual([{ text: 'first' }]);
  });

  it('which scenario prepared a statement, or opened the connection', async () => {
    const find = async (sql) => (await sql`select text from notes where id = ${1}`)[0].text;
    const warm = postgres(recording.addressOf('db').url, { max: 1 });
    for (const name of ['prepares', 'reuses']) await run(recording, name, () => find(warm));
    await warm.end();
    const cold = postgres(replaying.addressOf('db').url, { max: 1 });
    try {
      for (const name of ['reuses', 'prepares']) expect(await run(replaying, name, () => find(cold))).toBe('first');
    } finally {
      await cold.end();
    }
  });

  it('the number of connections, or the order of transactions that ran side by side', async () => {
    const insert = (db, text) => rows(db, 'insert into notes (text) values ($1) returning text', [text]);
    await record(async (pool) => {
      const [one, two] = [await pool.connect(), await pool.connect()];
      for (const step of [
        (db) => db.query('begin'),
        (db) => insert(db, db === one ? 'a' : 'b'),
        (db) => db.query('commit'),
      ]) {
        for (const db of [one, two]) await step(db);
      }
      for (const db of [one, two]) db.release();
      await count(pool);
    }, 2);
    for (const order of ['ab', 'ba']) {
      const total = await replay(async (db) => {
        for (const text of order) {
          await db.query('begin');
          expect(await insert(db, text)).toEqual([{ text }]);
          await db.query('commit');
        }
        return count(db);
      });
      expect(total).toBe(3);
    }
  });

  it('how often a poll runs', async () => {
    const polling = (times) => async (db) => {
      const seen = [];
      for (const text of ['a', 'b']) {
        for (let turn = 0; turn < times; turn++) seen.push(await count(db));
        for (let turn = 0; turn < times; turn++) await db.query('delete from links');
        await add(db, text);
      }
      return seen;
    };
    await record(polling(3));
    expect(await replay(polling(1))).toEqual([1, 2]);
    expect(await replay(polling(4))).toEqual([1, 1, 1, 1, 2, 2, 2, 2]);
  });

  it('a poll that runs once more after the last write: it gets no old answer while the scenario lasts', async () => {
    const work = async (db) => [await count(db), await count(db), await count(db), await add(db, 'a')];
    await record(work);
    const timer = new pg.Client(replaying.addressOf('db').url);
    await timer.connect();
    const order = [];
    let late;
    await replay(async (db) => {
      await work(db);
      late = count(timer).then(() => order.push('answered'));
      await db.query('select 1');
      order.push('last step');
    });
    await late.finally(() => timer.end());
    expect(order).toEqual(['last step', 'answered']);
  });

  it('a read that comes early: it waits for its write', async () => {
    await record(async (db) => [await add(db, 'a'), await count(db)]);
    const early = async (db, _scenario, url) => {
      const other = new pg.Client(url);
      await other.connect();
      const total = count(db);
      await add(other, 'a').finally(() => other.end());
      return total;
    };
    expect(await replay(early)).toBe(2);
  });
});

describe('fails for', () => {
  const inTransaction = (end) => async (db) => [await db.query('begin'), await add(db, 'a'), await db.query(end)];
  const steps =
    (...list) =>
    async (db) => {
      for (const step of list) await (typeof step === 'string' ? db.query(step) : step(db));
    };
  const [a, b] = [(db) => add(db, 'a'), (db) => add(db, 'b')];

  it.each([
    [
      'SQL that was never recorded',
      steps(a, count),
      steps('select count(id) from notes'),
      /not in the snapshot:\s+select count\(id\).*\s+The nearest recorded query:\s+select count\(\*\) from notes/,
    ],
    ['another parameter', a, b, /\$1 = "b"\s+The nearest recorded query:\s+insert.*\s+\$1 = "a"/],
    ['a mismatch that the service swallows', count, (db) => b(db).catch(() => {}), /not in the snapshot/],
    ['a write that never came', steps(a, b), a, /This recorded write never came:\s+insert.*\s+\$1 = "b"/],
    ['a writing function that was not called', steps('select bump()'), steps(), /never came:\s+select bump/],
    ['a write to no row that never came', steps('delete from links'), steps(), /never came:\s+delete from links/],
    ['a write too many', a, steps(a, a), /came more often than it was recorded/],
    ['writes in another order', steps(a, b), steps(b, a), /only after a write that has not come/],
    ['a read before its write', steps(a, count), steps(count, a), /only after a write that has not come/],
    ['a read after a later write', steps(count, a), steps(count, a, count), /not recorded after the writes/],
    ['a rollback for a commit', inTransaction('commit'), inTransaction('rollback'), /not in the snapshot:\s+rollback/],
    ['a write outside of its transaction', inTransaction('commit'), a, /nearest recorded query:.*in a transaction/s],
  ])('%s', async (_name, recorded, replayed, message) => {
    await record(recorded);
    await expect(replay(replayed)).rejects.toThrow(message);
  });

  it.each(['listen news', 'copy notes to stdout', 'copy links from stdin'])('%s, in both modes', async (sql) => {
    await record(steps());
    for (const mode of [record, replay])
      await expect(mode(steps(sql))).rejects.toThrow(/A snapshot cannot hold (LISTEN|COPY)/);
  });

  it('a scenario that failed while it was recorded, and so has no snapshot', async () => {
    await expect(record(() => Promise.reject(new Error('wrong')))).rejects.toThrow('wrong');
    await expect(replay(count)).rejects.toThrow(/no snapshot of the scenario .*run it with "snapshot: record"/);
  });

  it('a claim on the changed tables after the schema has changed', async () => {
    const create = steps('create table extra ()');
    await record(create);
    const claim = async (db, scenario) => [await create(db), await scenario.database().expectOnlyChanged([])];
    await expect(replay(claim)).rejects.toThrow('The schema of "db" has changed');
  });

  it('a scenario without a name', async () => {
    await expect(replaying.scenario(() => {})).rejects.toThrow('needs a name');
  });

  it('a wrong password or another database', async () => {
    const { url, password } = recording.addressOf('db');
    await expect(new pg.Client(url.replace(password, 'wrong')).connect()).rejects.toThrow('authentication failed');
    await expect(new pg.Client(`${url}2`).connect()).rejects.toThrow('only the database "db"');
  });

  it.each([
    ['format: 2', 'Its format is 2, and this Coldframe reads 1'],
    ['format: 1\nsteps: 3', 'cannot be read'],
    ['<<<<<<< HEAD\na: [', 'cannot be read'],
  ])('a file that holds %j', async (text, message) => {
    const before = snapshots();
    await record(count);
    project.write({ [snapshots().find((path) => !before.includes(path))]: text });
    await expect(replay(count)).rejects.toThrow(message);
  });
});

function snapshots() {
  return readdirSync(project.path('environments/snapshots/db')).map((name) => `environments/snapshots/db/${name}`);
}

it('keeps a file when a new recording differs only in generated values', async () => {
  const before = snapshots();
  const insert = (text) => (db) =>
    db.query('insert into notes (text, uid, at) values ($1, $2, $3) returning *', [text, randomUUID(), new Date()]);
  const texts = [];
  for (const text of ['a', 'a', 'b']) {
    await record(insert(text));
    texts.push(readFileSync(project.path(snapshots().find((path) => !before.includes(path))), 'utf8'));
  }
  expect(texts[1]).toBe(texts[0]);
  expect(texts[2]).not.toBe(texts[0]);
});

it('stores no password and no address', () => {
  const texts = snapshots().map((path) => readFileSync(project.path(path), 'utf8'));
  expect(texts.join()).toContain('server_version');
  expect(texts.join()).not.toMatch(new RegExp(`${recording.addressOf('db').password}|SCRAM-|postgres://|127\\.0\\.0`));
});
