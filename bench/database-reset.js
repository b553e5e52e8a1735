// Usage: npm run build && node bench/database-reset.js [postgres|mysql|sqlite|mongodb|redis]...
// What a database adds to a run: its start, and the end of a scenario plus the reset after three rows were added. The
// baseline has ten tables of 50 rows, or of 1,000. The servers are those of .ci/install-peers.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { PEERS, projectWith, resetCost, tabulate } from './reset-cost.js';

const TABLES = Array.from({ length: 10 }, (_, index) => `t${index}`);
const NEW_ROWS = ['a', 'b', 'c'].map((name) => ({ name }));

const sql = (id) => ({
  schema: TABLES.map((table) => `create table ${table} (id ${id}, name text, amount int);`).join('\n'),
  keys: { migrations: 'schema.sql', fixtures: 'fixtures' },
  act: (scenario) => scenario.database().query("insert into t0 (name) values ('a'), ('b'), ('c')"),
});
const KINDS = {
  postgres: sql('serial primary key'),
  mysql: sql('int auto_increment primary key'),
  sqlite: sql('integer primary key autoincrement'),
  mongodb: {
    keys: { binary: join(PEERS, 'mongodb/mongod'), fixtures: 'fixtures' },
    act: (scenario) => scenario.mongodb().collection('t0').insert(NEW_ROWS),
  },
  redis: {
    async seed(lane, size) {
      const client = await (await import('redis')).createClient({ url: lane.addressOf('db').url }).connect();
      await client.mSet(Array.from({ length: size * TABLES.length }, (_, index) => [`key:${index}`, 'value']));
      client.destroy();
    },
    act: (scenario) => Promise.all(NEW_ROWS.map(({ name }) => scenario.redis().key(name).set(name))),
  },
};

function measure(type, { schema = '', keys, seed, act }, size) {
  const rows = JSON.stringify(Array.from({ length: size }, (_, amount) => ({ name: `row ${amount}`, amount })));
  const fixtures = Object.fromEntries(TABLES.map((table) => [`fixtures/${table}.json`, rows]));
  const folder = projectWith({ databases: { db: { type, ...keys } } }, { ...fixtures, 'schema.sql': schema });
  symlinkSync(join(PEERS, 'better-sqlite3/node_modules'), join(folder, 'node_modules'));
  return resetCost(folder, { warmUp: 5, rounds: 20, seed: (lane) => seed?.(lane, size), act });
}

await tabulate(KINDS, async (kind, type) => {
  const [small, large] = [await measure(type, kind, 50), await measure(type, kind, 1000)];
  return { 'start (ms)': small.start, 'reset, 500 rows (ms)': small.median, 'reset, 10,000 rows (ms)': large.median };
});
