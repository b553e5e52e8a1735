import { existsSync, readdirSync } from 'node:fs';
import { Lane } from 'coldframe';
import pg from 'pg';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { needs } from '../support/needs.ts';
import { Project } from '../support/project.ts';

export const QUICK = 'timeouts: { wait: 20s, quiet: 10ms }';

/** A lane for a whole suite. `files` lie beside the configuration. */
export function sharedLane(config, files = {}) {
  const shared = { notices: [] };
  beforeAll(async () => {
    const beside = Object.entries(files).map(([name, content]) => [`environments/${name}`, content]);
    shared.project = new Project({ 'environments/coldframe.yml': config, ...Object.fromEntries(beside) });
    shared.lane = await Lane.start(shared.project.laneOptions({ onNotice: (text) => shared.notices.push(text) }));
    shared.url = shared.lane.addressOf('db').url;
  });
  afterAll(async () => {
    await shared.lane?.stop();
    shared.project.remove();
  });
  return shared;
}

/** A session like a service's, closed when the test ends. */
export async function connect(url) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** The rows of one query, over a connection of its own. */
export async function ask(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return [await client.query(sql)].flat().at(-1).rows;
  } finally {
    await client.end();
  }
}

const DEBIAN = '/usr/lib/postgresql';
const installed = `${DEBIAN}/${existsSync(DEBIAN) ? readdirSync(DEBIAN).sort().at(-1) : 'VERSION'}/bin/postgres`;
export const installedServer = { path: installed, need: needs.path(installed) };

/** A service on a pool of `pg`. It runs its START_SQL, and then the body of each request. */
export const SQL_SERVICE = `
  import { createServer } from 'node:http';
  import pg from 'pg';
  // With no error handler, as is common: a cut connection ends the process.
  const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 1, idleTimeoutMillis: 0 });
  await pool.query(process.env.START_SQL ?? 'select');
  createServer(async (request, response) => {
    const { rows } = [await pool.query(Buffer.concat(await request.toArray()).toString())].flat().at(-1);
    response.end(JSON.stringify({ pid: process.pid, rows }));
  }).listen(process.env.PORT);`;

export function sqlService(name, startSql = 'select', more = '') {
  const environment = `{ PORT: '\${${name}.port}', DATABASE_URL: '\${db.url}', START_SQL: ${JSON.stringify(startSql)} }`;
  return `${name}: { command: [node, service.js], ports: { http: auto }, environment: ${environment}, ${more} }`;
}

export async function through(lane, service, sql) {
  const response = await fetch(lane.addressOf(service).url, {
    method: 'POST',
    body: sql,
    headers: { connection: 'close' },
  });
  return response.json();
}
