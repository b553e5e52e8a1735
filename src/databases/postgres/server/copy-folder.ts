import {
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  rmSync,
  type Stats,
  utimesSync,
} from 'node:fs';
import { sep } from 'node:path';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { User } from './ownership.ts';

/** A copy is dated this long before its original, which no write to it could do. */
const BACKDATING = 86_400_000;

/**
 * Makes `to` a copy of the data folder `from`. If it was one before, only what has been written, added or removed since
 * is put right. For a thousand small files, blocking calls are the faster ones.
 */
export async function copyFolder(from: string, to: string, owner?: User): Promise<void> {
  await letOthersRun();
  mkdirSync(to, { mode: 0o700, recursive: true });
  chmodSync(to, 0o700);
  if (owner) chownSync(to, owner.uid, owner.gid);
  const present = new Set(readdirSync(to));
  for (const name of readdirSync(from)) {
    const [source, copy] = [from + sep + name, to + sep + name];
    const original = lstatSync(source);
    const found = present.delete(name) ? lstatSync(copy) : undefined;
    if (found && !(original.isDirectory() ? found.isDirectory() : isUntouched(found, original, owner))) remove(copy);
    else if (found?.isFile()) continue;
    if (original.isDirectory()) await copyFolder(source, copy, owner);
    else {
      copyFileSync(source, copy, constants.COPYFILE_FICLONE);
      utimesSync(copy, dateOfCopy(original) / 1000, dateOfCopy(original) / 1000);
      if (owner) chownSync(copy, owner.uid, owner.gid);
    }
  }
  for (const name of present) remove(to + sep + name);
}

function isUntouched(copy: Stats, original: Stats, owner: User | undefined): boolean {
  return (
    copy.mode === original.mode &&
    copy.size === original.size &&
    copy.uid === (owner?.uid ?? original.uid) &&
    Math.round(copy.mtimeMs) === dateOfCopy(original)
  );
}

const dateOfCopy = ({ mtimeMs }: Stats): number => Math.round(mtimeMs) - BACKDATING;

const remove = (path: string): void => rmSync(path, { recursive: true, force: true });
