import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withLock } from '../../../files/lock.ts';
import type { Janitor } from '../../../runtimes/janitor/janitor.ts';
import { SET_UP_DEADLINE } from '../migrate.ts';
import { copyFolder } from './copy-folder.ts';
import { removeSpares } from './spares.ts';

/** Holds the number of entries. An interrupted delete, or a CI cache that drops empty folders, leaves fewer. */
const SEAL = 'coldframe-entries';
const UNUSED_LIFE = 7 * 86_400_000;

/** Makes sure that `path` holds a whole data folder. `build` returns that of a stopped server, and runs in one lane only. */
export async function cacheDataFolder(path: string, janitor: Janitor, build: () => Promise<string>): Promise<void> {
  if (isWhole(path)) return;
  await withLock(`${path}.lock`, 2 * SET_UP_DEADLINE, async () => {
    if (isWhole(path)) return;
    const built = await build();
    const partial = `${path}.${janitor.laneId}`;
    const forget = janitor.watch({ kind: 'folder', path: partial });
    await copyFolder(built, partial);
    writeFileSync(join(partial, SEAL), countEntries(partial));
    rmSync(path, { recursive: true, force: true });
    renameSync(partial, path);
    // Most are of what this one replaces, and the next run makes those that are still wanted.
    removeSpares(dirname(path), partial);
    forget();
    removeUnused(dirname(path));
  });
}

function isWhole(path: string): boolean {
  try {
    return readFileSync(join(path, SEAL), 'utf8') === countEntries(path);
  } catch {
    return false;
  }
}

function countEntries(path: string): string {
  const count = (folder: string): number =>
    readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => name !== SEAL)
      .reduce((sum, entry) => sum + 1 + (entry.isDirectory() ? count(join(folder, entry.name)) : 0), 0);
  return String(count(path));
}

/** Each edit of a migration leaves a folder behind. */
function removeUnused(cache: string): void {
  for (const name of readdirSync(cache)) {
    const used = statSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - used > UNUSED_LIFE) rmSync(join(cache, name), { recursive: true, force: true });
  }
}
