// A migrated PostgreSQL folder for the rivals, on the very programs that Coldframe runs.
import { execFileSync } from 'node:child_process';
import { chownSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { startPostgres } from '../rivals/bare.js';
import { benchPath, scratchPath } from './scratch.js';
import 'tsx/esm';

const { findInstallation } = await import('../../src/databases/postgres/server/installation.ts');
const { copyFolder } = await import('../../src/databases/postgres/server/copy-folder.ts');
const { serverUser } = await import('../../src/databases/postgres/server/ownership.ts');

const MIGRATIONS = benchPath('service/migrations');
const user = serverUser();
let migrated;

function temporaryFolder(name) {
  const path = scratchPath(name);
  mkdirSync(path);
  if (user) chownSync(path, user.uid, user.gid);
  return path;
}

async function migrate() {
  const { bin } = await findInstallation(undefined, { janitor: { temporaryFolder } });
  const data = temporaryFolder('migrated');
  const switches = ['--username=postgres', '--auth=trust', '--locale=C', '--encoding=UTF8', '--no-sync'];
  execFileSync(join(bin, 'initdb'), ['-D', data, ...switches], { ...user, cwd: data });
  const postgres = await startPostgres({ bin, data, user });
  const client = new pg.Client(postgres.url);
  try {
    await client.connect();
    for (const name of readdirSync(MIGRATIONS)) await client.query(readFileSync(join(MIGRATIONS, name), 'utf8'));
  } finally {
    await client.end();
    await postgres.stop();
  }
  return { bin, data, user };
}

/** An unused copy, for `startPostgres`. No rival's time includes making it. */
export async function newCluster() {
  migrated ??= await migrate();
  const data = scratchPath('data');
  await copyFolder(migrated.data, data, user);
  return { ...migrated, data };
}
