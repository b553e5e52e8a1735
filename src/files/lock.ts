import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { ColdframeError, codeOf } from '../errors/coldframe-error.ts';
import { formatDuration } from '../time/duration.ts';
import { displayPath } from './display-path.ts';

/**
 * Runs `work` while no other lane or run does. The lock is a folder holding one file named for its owner: a rename
 * onto it succeeds only when it is empty or absent, and removing a dead owner's file can never harm a newer owner.
 */
export async function withLock<T>(path: string, patience: number, work: () => Promise<T>): Promise<T> {
  const owner = `${process.pid}@${hostname()}@${randomUUID()}`;
  const deadline = performance.now() + patience;
  mkdirSync(dirname(path), { recursive: true });
  while (!tryLock(path, owner)) {
    if (evictDeadOwner(path)) continue;
    if (performance.now() > deadline) {
      throw new ColdframeError(
        `Waited ${formatDuration(patience)} for another run to release ${displayPath(path)}. If none is running, delete it.`,
      );
    }
    await pause(20);
  }
  try {
    return await work();
  } finally {
    unlock(path, owner);
  }
}

function tryLock(path: string, owner: string): boolean {
  const bid = `${path}.${owner}`;
  mkdirSync(bid);
  writeFileSync(join(bid, owner), '');
  try {
    renameSync(bid, path);
    return true;
  } catch (error) {
    rmSync(bid, { recursive: true });
    if (['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}

function unlock(path: string, owner: string): void {
  rmSync(join(path, owner), { force: true });
  try {
    rmdirSync(path);
  } catch {
    // The next owner has it already.
  }
}

function evictDeadOwner(path: string): boolean {
  let owners: string[];
  try {
    owners = readdirSync(path);
  } catch {
    return false;
  }
  const dead = owners.find((owner) => {
    const [pid, host] = owner.split('@');
    return host === hostname() && !isAlive(Number(pid));
  });
  if (dead) unlock(path, dead);
  return dead !== undefined;
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
