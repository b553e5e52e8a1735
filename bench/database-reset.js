// Usage: npm run build && node bench/database-reset.js [postgres|mysql|sqlite|mongodb|redis]...
// What a database adds to a run: its start, and the end of a scenario plus the reset after three rows were added. The
// baseline has ten tables of 50 rows, or of 1,000. The servers are those of .ci/install-peers; MONGOD names a real mongod.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Lane } from 'coldframe';

const WARM_UP = 5;
const ROUNDS = 20;
const PEERS = process.env.COLDFRAME_TEST_PEERS ?? join(homedir(), '.cache/coldframe-peers');
const TABLES = Array.from({ length: 10 }, (_, index) => `t${index}`);
const NEW_ROWS = ['a', 'b', 'c'].map((name) => ({ name }));

const sql = (id) => ({
  schema: TABLES.map((table) => `create table ${table} (id ${id}, name text, amount int);`).join('\n'),
  keys: { migrations: 'schema.sql', fixtures: 'fixtures' },
  write: (scenario) => scenario.database().query("insert into t0 (name) values ('a'), ('b'), ('c')"),
});
const KINDS = {
  postgres: sql('serial primary key'),
  mysql: sql('int auto_increment primary key'),
  sqlite: sql('integer primary key autoincrement'),
  mongodb: {
    keys: { binary: process.env.MONGOD ?? join(PEERS, 'bin/ferretdb-mongod'), fixtures: 'fixtures' },
    write: (scenario) => scenario.mongodb().collection('t0').insert(NEW_ROWS),
  },
  redis: {
    async seed(lane, size) {
      const client = await (await import('redis')).createClient({ url: lane.addressOf('db').url }).connect();
      await client.mSet(Array.from({ length: size * TABLES.length }, (_, index) => [`key:${index}`, 'value']));
      client.destroy();
    },
    write: (scenario) => Promise.all(NEW_ROWS.map(({ name }) => scenario.redis().key(name).set(name))),
  },
};

async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

function refuseFallback(text) {
  throw new Error(text);
}

async function measure(type, size, folder) {
  const { schema = '', keys, seed, write } = KINDS[type];
  const rows = Array.from({ length: size }, (_, amount) => ({ name: `row ${amount}`, amount }));
  for (const table of TABLES) writeFileSync(join(folder, 'fixtures', `${table}.json`), JSON.stringify(rows));
  writeFileSync(join(folder, 'schema.sql'), schema);
  const config = join(folder, 'coldframe.yml');
  writeFileSync(config, JSON.stringify({ databases: { db: { type, ...keys } } }));
  const lane = await Lane.open({ config, onNotice: refuseFallback });
  try {
    await lane.startMocks();
    const start = await timed(() => lane.startDatabasesAndQueues());
    await lane.startServices();
    await seed?.(lane, size);
    const baseline = await timed(() => lane.takeBaseline());
    const costs = [];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) {
      const scenario = await lane.beginScenario();
      await write(scenario);
      costs.push(await timed(() => scenario.end().then(() => lane.reset())));
    }
    const median = costs.slice(WARM_UP).sort((left, right) => left - right)[ROUNDS / 2];
    return { start: Math.round(start + baseline), reset: Number(median.toFixed(1)) };
  } finally {
    await lane.stop();
  }
}

const types = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(KINDS);
const unknown = types.find((type) => !Object.hasOwn(KINDS, type));
if (unknown) throw new Error(`There is no kind "${unknown}". Known: ${Object.keys(KINDS).join(', ')}.`);
const folder = mkdtempSync(join(tmpdir(), 'database-reset-'));
try {
  mkdirSync(join(folder, 'fixtures'));
  symlinkSync(join(PEERS, 'better-sqlite3/node_modules'), join(folder, 'node_modules'));
  const results = {};
  for (const type of types) {
    const small = await measure(type, 50, folder);
    // FerretDB is so slow at reading that many documents that the figure would be its own.
    const large = type === 'mongodb' && !process.env.MONGOD ? {} : await measure(type, 1000, folder);
    results[type] = {
      'start (ms)': small.start,
      'reset, 500 rows (ms)': small.reset,
      'reset, 10,000 rows (ms)': large.reset,
    };
  }
  console.table(results);
} finally {
  rmSync(folder, { recursive: true });
}
