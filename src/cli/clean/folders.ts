import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { displayPath } from '../../files/display-path.ts';
import { fateOf } from '../../runtimes/janitor/owner.ts';
import type { Finder, Leftover } from './leftover.ts';

/** As Janitor.temporaryFolder names them. */
const TEMPORARY = /^coldframe-.+-(\d+x[0-9a-f]{8})-[0-9a-f]+$/;

export const findFolders: Finder = async ({ cacheDirectory, variables, note }, found) => {
  let isRunAlive = false;
  for (const name of readdirSync(tmpdir())) {
    const path = join(tmpdir(), name);
    const fate = fateOf(TEMPORARY.exec(name)?.[1] ?? '');
    isRunAlive ||= fate === 'alive';
    if (fate === 'dead' && isRemovable(path)) await found(folder('folder', path));
  }
  if (!cacheDirectory || !existsSync(cacheDirectory)) return;
  // The user chose that folder, and may keep other things in it.
  if (variables.COLDFRAME_CACHE_DIR)
    note(`Left ${displayPath(cacheDirectory)} (COLDFRAME_CACHE_DIR) for you to remove.`);
  else if (isRunAlive) note(`Left ${displayPath(cacheDirectory)} alone: a run is alive, and may be using it.`);
  else await found(folder('cache', cacheDirectory));
};

function isRemovable(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  const user = process.getuid?.();
  return Boolean(stats?.isDirectory()) && (!user || user === stats?.uid);
}

function folder(noun: string, path: string): Leftover {
  return {
    what: `${noun} ${displayPath(path)}`,
    remove: () => rm(path, { recursive: true, force: true, maxRetries: 5 }),
  };
}
