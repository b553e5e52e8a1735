// What a clean PostgreSQL database costs a scenario. Run `npm run build`, then `node bench/postgres-reset.js [rounds]`.
// Each round measures every case once, so that a busy machine weighs on all alike. Exits with 1 if a target is missed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Lane } from 'coldframe';
import pg from 'pg';

const ROUNDS = Number(process.argv[2] ?? 100);
const WARM_UP = 10;
const BULK_ROWS = 1000;

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
const closers = [() => rmSync(folder, { recursive: true })];

function schema(tables, rowsInFirst) {
  const table = (n) => `
    create table t${n} (id serial primary key, name text not null, amount int);
    insert into t${n} (name, amount) select 'row ' || n, n from generate_series(1, ${n === 0 ? rowsInFirst : 50}) n;`;
  return `${Array.from({ length: tables }, (_, n) => table(n)).join('')} create table untracked (like t0 including all);`;
}

async function connect(url) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

async function system(tables, rowsInFirst = 50) {
  const config = join(folder, `${tables}-${rowsInFirst}.yml`);
  writeFileSync(`${config}.sql`, schema(tables, rowsInFirst));
  writeFileSync(config, `databases: { db: { type: postgres, migrations: ${config}.sql, exclude: [untracked] } }`);
  const env = { ...process.env, COLDFRAME_CACHE_DIR: join(folder, 'cache') };
  const onNotice = (text) => {
    throw new Error(`The reset fell back: ${text}`);
  };
  const lane = await Lane.start({ config, env, onNotice });
  const service = await connect(lane.addressOf('db').url);
  closers.unshift(
    () => service.end(),
    () => lane.stop(),
  );
  return { lane, service };
}

async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** All that lies between one scenario's last step and the next one's first. */
function reset({ lane, service }, { writes = true } = {}) {
  return async () => {
    const scenario = await lane.beginScenario();
    if (writes) {
      const { rows } = await service.query('update t0 set amount = amount + 1 where id = 7 returning amount');
      if (rows[0].amount !== 8) throw new Error('The last reset did not restore the row.');
      await service.query("insert into t1 (name) values ('new'); delete from t2 where id = 7");
    }
    return timed(async () => {
      await scenario.end();
      await lane.reset();
    });
  };
}

async function clone({ lane, service }) {
  const { url, database } = lane.addressOf('db');
  const { rows } = await service.query("select datname from pg_database where datname like 'coldframe_template_%'");
  return () =>
    timed(async () => {
      await service.query(`create database clone template ${rows[0].datname}`);
      await (await connect(url.replace(database, 'clone'))).end();
      await service.query('drop database clone');
    });
}

function write({ lane, service }, table, rows) {
  const insert = () => service.query(`insert into ${table} (name) select 'x' from generate_series(1, ${rows})`);
  return async () => {
    const time = await lane.scenario(() => timed(insert));
    await lane.reset();
    return time;
  };
}

try {
  const [small, wide, tall, busy] = [await system(40), await system(400), await system(40, 1_000_000), await system(3)];
  const cases = {
    'clone a template, connect, drop: 40 tables': await clone(small),
    'reset: 40 tables': reset(small),
    'reset: 400 tables': reset(wide),
    'reset: 40 tables, one of a million rows': reset(tall),
    'reset: 40 tables, nothing written': reset(small, { writes: false }),
    'insert one row, untracked': write(busy, 'untracked', 1),
    'insert one row, tracked': write(busy, 't0', 1),
    [`insert ${BULK_ROWS} rows, untracked`]: write(busy, 'untracked', BULK_ROWS),
    [`insert ${BULK_ROWS} rows, tracked`]: write(busy, 't0', BULK_ROWS),
  };
  const times = Object.keys(cases).map(() => []);
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const [index, measure] of Object.values(cases).entries()) {
      const time = await measure();
      if (round >= 0) times[index].push(time);
    }
  }
  const medians = times.map((list) => list.sort((a, b) => a - b)[Math.floor(list.length / 2)]);
  const { rows } = await small.service.query('show server_version');
  console.log(`PostgreSQL ${rows[0].server_version}, ${cpus().length} × ${cpus()[0].model}, medians of ${ROUNDS}\n`);
  for (const [index, name] of Object.keys(cases).entries())
    console.log(`${name.padEnd(46)}${medians[index].toFixed(2).padStart(8)} ms`);

  const [cloning, base, manyTables, manyRows] = medians;
  const targets = [
    ['cloning / reset, at least 10', cloning / base, cloning / base >= 10],
    ['400 tables / 40 tables, at most 3', manyTables / base, manyTables / base <= 3],
    ['a million rows / 50 rows, at most 3', manyRows / base, manyRows / base <= 3],
  ];
  console.log();
  for (const [name, ratio, isMet] of targets)
    console.log(`${name.padEnd(46)}${ratio.toFixed(1).padStart(8)} ${isMet ? 'met' : 'MISSED'}`);
  process.exitCode = targets.every(([, , isMet]) => isMet) ? 0 : 1;
} finally {
  for (const close of closers) await close();
}
