import { createHash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { isAlive } from '../../files/lock.ts';

/** A process id means something only on one machine, and there only in one PID namespace. */
function machine(): string {
  let namespace = '';
  try {
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has them.
  }
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 8);
}

/** Marks what this process makes, in a form that fits in a file name. */
export function ownerMark(): string {
  return `${process.pid}x${machine()}`;
}

/** "unknown" for a run on another machine or in another container, which may well be alive. */
export function fateOf(mark: string): 'alive' | 'dead' | 'unknown' {
  const [, pid, where] = /^(\d+)x(\w+)$/.exec(mark) ?? [];
  if (where !== machine()) return 'unknown';
  return isAlive(Number(pid)) ? 'alive' : 'dead';
}
