import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Lane } from 'coldframe';
import { MongoClient } from 'mongodb';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { createClient } from 'redis';
import { afterAll, beforeAll } from 'vitest';
import { needs, PEERS } from '../support/needs.ts';
import { Project } from '../support/project.ts';

const BETTER_SQLITE = join(PEERS, 'better-sqlite3/node_modules/better-sqlite3');
const builtInSqlite = process.getBuiltinModule('node:sqlite');

export const MONGOD = join(PEERS, 'mongodb/mongod');
export const MYSQLD = join(PEERS, 'mysql-8/bin/mysqld');

export const NEEDS = {
  mysql: needs.program('mariadbd'),
  sqlite: builtInSqlite ? undefined : needs.path(BETTER_SQLITE),
  mongodb: needs.path(MONGOD),
  redis: needs.program('redis-server'),
};

const QUICK = 'timeouts: { quiet: 10ms }';

/** A project whose one database is "db". `keys` is the inside of a YAML map, and `files` lie beside the configuration. */
export function databaseProject(keys, files = {}, more = QUICK) {
  const beside = Object.entries(files).map(([name, content]) => [`environments/${name}`, content]);
  const config = `databases:\n  db: { ${keys} }\n${more}`;
  const project = new Project({ 'environments/coldframe.yml': config, ...Object.fromEntries(beside) });
  if (!builtInSqlite) symlinkSync(BETTER_SQLITE, project.path('node_modules/better-sqlite3'));
  return project;
}

/** Runs `body` on a lane of its own. */
export async function withLane(project, body, options = {}) {
  let lane: Lane | undefined;
  try {
    lane = await Lane.start(project.laneOptions(options));
    return await body(lane);
  } finally {
    await lane?.stop().finally(() => project.remove());
    project.remove();
  }
}

/** A lane for a whole suite. */
export function suiteLane(keys, files, more) {
  const shared = { notices: [] };
  beforeAll(async () => {
    shared.project = databaseProject(keys, files, more);
    shared.lane = await Lane.start(shared.project.laneOptions({ onNotice: (text) => shared.notices.push(text) }));
    shared.address = shared.lane.addressOf('db');
  });
  afterAll(async () => {
    await shared.lane?.stop();
    shared.project.remove();
  });
  return shared;
}

/** Sessions like a service's, each through its kind's usual driver. */
export const connect = {
  async postgres({ url }) {
    const client = new pg.Client(url).on('error', () => {});
    await client.connect();
    return { ask: async (sql) => (await client.query(sql)).rows, close: () => client.end() };
  },
  async mysql({ url }) {
    const client = await mysql.createConnection({ uri: url, multipleStatements: true, dateStrings: true });
    client.on('error', () => {});
    return { ask: async (sql) => (await client.query(sql))[0], close: () => client.destroy() };
  },
  async sqlite({ path }) {
    const Database = builtInSqlite?.DatabaseSync ?? createRequire(import.meta.url)(BETTER_SQLITE);
    const client = new Database(path);
    client.exec('pragma foreign_keys = on; pragma synchronous = off');
    const ask = async (sql) =>
      /^select|returning/.test(sql)
        ? client
            .prepare(sql)
            .all()
            .map((row) => ({ ...row }))
        : void client.exec(sql);
    return { ask, close: () => client.close() };
  },
  async mongodb({ url }) {
    const client = new MongoClient(url, { serverSelectionTimeoutMS: 2000 });
    return Object.assign(client.db(), { close: () => client.close() });
  },
  redis: ({ url }) =>
    createClient({ url, socket: { reconnectStrategy: false } })
      .on('error', () => {})
      .connect(),
};

export async function withSession(type, address, body) {
  const session = await connect[type](address);
  try {
    return await body(session);
  } finally {
    await (type === 'redis' ? session.isOpen && session.destroy() : session.close());
  }
}

const kill = (pid) => process.kill(Number.parseInt(pid, 10), 'SIGKILL');
const NOTES = '[{ "id": 1, "text": "one" }, { "id": 2, "text": "two" }]';

function sqlKind(type, id, crash) {
  return {
    type,
    keys: `type: ${type}, migrations: schema.sql, fixtures: fixtures`,
    files: { 'schema.sql': `create table notes (id ${id}, text text not null)`, 'fixtures/notes.json': NOTES },
    add: (session, text) => session.ask(`insert into notes (text) values ('${text}')`),
    change: (session, id, text) => session.ask(`update notes set text = '${text}' where id = ${id}`),
    remove: (session, id) => session.ask(`delete from notes where id = ${id}`),
    all: async (session) =>
      (await session.ask('select * from notes order by id')).map(({ id, text }) => `${id} ${text}`),
    given: (scenario, id, text) => scenario.database().table('notes').insert({ id, text }),
    expect: (scenario, id, text, wait) =>
      scenario.database().table('notes').expectRows('contains', [{ id, text }], wait),
    crash,
  };
}

/** Every kind holds the notes "1 one" and "2 two" at its baseline, and gives the next note the id 3. */
export const KINDS = [
  sqlKind('postgres', 'serial primary key', async (session) =>
    kill((await session.ask("select pg_read_file('postmaster.pid') as pid"))[0].pid),
  ),
  sqlKind('mysql', 'int auto_increment primary key', async (session) =>
    kill(readFileSync((await session.ask('select @@pid_file as file'))[0].file, 'utf8')),
  ),
  sqlKind('sqlite', 'integer primary key autoincrement', (_session, { path }) => rmSync(path)),
  {
    type: 'mongodb',
    keys: `type: mongodb, binary: ${MONGOD}, fixtures: fixtures`,
    files: {
      'fixtures/notes.json': NOTES.replaceAll('"id"', '"_id"'),
      'fixtures/counters.json': '[{ "_id": "notes", "last": 2 }]',
    },
    async add(db, text) {
      const { last } = await db
        .collection('counters')
        .findOneAndUpdate({}, { $inc: { last: 1 } }, { returnDocument: 'after' });
      await db.collection('notes').insertOne({ _id: last, text });
    },
    change: (db, _id, text) => db.collection('notes').updateOne({ _id }, { $set: { text } }),
    remove: (db, _id) => db.collection('notes').deleteOne({ _id }),
    all: async (db) => (await db.collection('notes').find().toArray()).map(({ _id, text }) => `${_id} ${text}`),
    given: (scenario, _id, text) => scenario.mongodb().collection('notes').insert({ _id, text }),
    expect: (scenario, _id, text, wait) =>
      scenario.mongodb().collection('notes').expectDocuments('contains', [{ _id, text }], wait),
    crash: async (db) => kill((await db.command({ serverStatus: 1 })).pid),
  },
  {
    type: 'redis',
    keys: 'type: redis',
    files: {},
    seed: (client) => client.mSet({ 'note:1': 'one', 'note:2': 'two', last: '2' }),
    add: async (client, text) => client.set(`note:${await client.incr('last')}`, text),
    change: (client, id, text) => client.set(`note:${id}`, text),
    remove: (client, id) => client.del(`note:${id}`),
    all: async (client) =>
      Promise.all((await client.keys('note:*')).sort().map(async (key) => `${key.slice(5)} ${await client.get(key)}`)),
    given: (scenario, id, text) => scenario.redis().key(`note:${id}`).set(text),
    expect: (scenario, id, text, wait) =>
      scenario.redis().key(`note:${id}`).expectValue('string', 'equals', text, wait),
    crash: async (client) => kill(/process_id:(\d+)/.exec(await client.info('server'))[1]),
  },
];

/** A started lane, with what a service would have seeded at its start. */
export async function startSeeded(kind, project, options = {}) {
  const lane = await Lane.open(project.laneOptions(options));
  try {
    await lane.startMocks();
    await lane.startDatabasesAndQueues();
    await lane.startServices();
    if (kind.seed) await withSession(kind.type, lane.addressOf('db'), kind.seed);
    await lane.takeBaseline();
    return lane;
  } catch (error) {
    await lane.stop();
    throw error;
  }
}
