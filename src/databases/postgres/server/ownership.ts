import { chownSync, constants, copyFileSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as letOthersRun } from 'node:timers/promises';

export interface User {
  readonly uid: number;
  readonly gid: number;
}

const NOBODY: User = { uid: 65_534, gid: 65_534 };

/** PostgreSQL refuses to run as root. */
export function serverUser(): User | undefined {
  return process.getuid?.() === 0 ? NOBODY : undefined;
}

/** Whether any user may enter this folder or run this program. */
export function isOpenToOthers(path: string): boolean {
  for (let part = realpathSync(path); ; part = dirname(part)) {
    if ((statSync(part).mode & constants.S_IXOTH) === 0) return false;
    if (dirname(part) === part) return true;
  }
}

/** Copies a data folder. For its thousand small files, blocking calls are the faster ones. */
export async function copyFolder(from: string, to: string, owner?: User): Promise<void> {
  await letOthersRun();
  mkdirSync(to, { mode: 0o700 });
  if (owner) chownSync(to, owner.uid, owner.gid);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) await copyFolder(source, copy, owner);
    else {
      copyFileSync(source, copy, constants.COPYFILE_FICLONE);
      if (owner) chownSync(copy, owner.uid, owner.gid);
    }
  }
}
