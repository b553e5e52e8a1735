import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SEGMENTS = '/proc/sysvipc/shm';

/** For the janitor: a server that was killed outright leaves one System V segment, which its pid file names. */
export default function removeSharedMemory(dataFolder: string): void {
  const pidFile = join(dataFolder, 'postmaster.pid');
  if (!existsSync(pidFile) || !existsSync(SEGMENTS)) return;
  const lines = readFileSync(pidFile, 'utf8').split('\n');
  const [, id] = lines[6]?.trim().split(/\s+/) ?? [];
  // Ids are reused, so the segment must also have been made by that process.
  const isOurs = readFileSync(SEGMENTS, 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .some(([, segment, , , creator]) => segment === id && creator === lines[0]);
  if (id && isOurs) execFileSync('ipcrm', ['-m', id]);
}
