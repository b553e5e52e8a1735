import {
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  rmSync,
  utimesSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { User } from './ownership.ts';

const DAY = 86_400_000;

/**
 * Makes `to` a copy of the data folder `from`, which never changes. If it was one before, only what has been written,
 * added or removed since is put right.
 */
export async function copyFolder(from: string, to: string, owner?: User): Promise<void> {
  // Every copied file gets a date that tells its source from any other, and that no write could give it.
  const date = Math.round(lstatSync(join(from, 'PG_VERSION')).ctimeMs) - DAY;
  await copyInto(from, to, date, owner);
  // The server insists on it, and a cache that was restored may have lost it.
  chmodSync(to, 0o700);
}

/** For a thousand small files, blocking calls are the faster ones. */
async function copyInto(from: string, to: string, date: number, owner: User | undefined): Promise<void> {
  await letOthersRun();
  mkdirSync(to, { mode: 0o700, recursive: true });
  if (owner) chownSync(to, owner.uid, owner.gid);
  const present = new Map(readdirSync(to, { withFileTypes: true }).map((entry) => [entry.name, entry]));
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [from + sep + entry.name, to + sep + entry.name];
    const found = present.get(entry.name);
    present.delete(entry.name);
    const isGood = entry.isDirectory() ? found?.isDirectory() : found?.isFile() && isUntouched(copy, date, owner);
    if (found && !isGood) remove(copy);
    if (entry.isDirectory()) await copyInto(source, copy, date, owner);
    else if (!isGood) {
      copyFileSync(source, copy, constants.COPYFILE_FICLONE);
      utimesSync(copy, date / 1000, date / 1000);
      if (owner) chownSync(copy, owner.uid, owner.gid);
    }
  }
  for (const name of present.keys()) remove(to + sep + name);
}

function isUntouched(file: string, date: number, owner: User | undefined): boolean {
  const { mtimeMs, uid } = lstatSync(file);
  return Math.round(mtimeMs) === date && uid === (owner?.uid ?? process.getuid?.() ?? uid);
}

const remove = (path: string): void => rmSync(path, { recursive: true, force: true });
