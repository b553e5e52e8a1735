import { randomBytes } from 'node:crypto';

/** For a run or a lane. Lower-case letters and digits, so that it fits the name of a database, network or folder. */
export function newId(): string {
  return randomBytes(6).toString('hex');
}
