import { constants, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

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
