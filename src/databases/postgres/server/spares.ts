// Making a data folder's files, and removing them, takes longer than the rest of a server's start and stop together.
// So a lane's folder goes back into the cache as a spare, put right, and the next lane moves it out again.
import { readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { copyFolder } from './copy-folder.ts';
import type { User } from './ownership.ts';

const MARK = '.spare-';

/** Returns false when another lane was quicker, or when the two places are on different file systems. */
function move(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** Makes `data` a private copy of `cached`. A spare is not trusted: it is compared with `cached` again. */
export async function takeCopy(cached: string, data: string, owner: User | undefined): Promise<void> {
  const cache = dirname(cached);
  readdirSync(cache).some((name) => name.startsWith(basename(cached) + MARK) && move(join(cache, name), data));
  await copyFolder(cached, data, owner);
  utimesSync(cached, new Date(), new Date());
}

/** For the folder of a server that has stopped. Where this fails, the folder goes with the rest of the lane's. */
export async function keepAsSpare(cached: string, data: string, owner: User | undefined, id: string): Promise<void> {
  try {
    // It could not be moved, so putting it right would be wasted.
    if (statSync(cached).dev !== statSync(data).dev) return;
    await copyFolder(cached, data, owner);
  } catch {
    // The cache was emptied meanwhile.
    return;
  }
  move(data, cached + MARK + id);
}

/** Each goes by way of `bin`, so that no lane can take one that is half removed. */
export function removeSpares(cache: string, bin: string): void {
  for (const name of readdirSync(cache)) {
    if (name.includes(MARK) && move(join(cache, name), bin)) rmSync(bin, { recursive: true, force: true });
  }
}
