import { spawnSync } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';
import { hasProcessTable, livingMembers } from './process-table.ts';

const TIME_TO_DIE = 2000;

/** Returns whether the group was there to be signalled. */
export function signalGroup(leader: number, signal: NodeJS.Signals | 0): boolean {
  try {
    if (process.platform !== 'win32') return process.kill(-leader, signal);
    // Windows has neither groups nor signals: end the tree.
    return signal === 0
      ? process.kill(leader, 0)
      : spawnSync('taskkill', ['/pid', `${leader}`, '/t', '/f']).status === 0;
  } catch {
    return false;
  }
}

export async function groupEndsWithin(leader: number, milliseconds: number): Promise<boolean> {
  const deadline = performance.now() + milliseconds;
  while (signalGroup(leader, 0) && (!hasProcessTable || livingMembers(leader).length > 0)) {
    if (performance.now() > deadline) return false;
    await pause(5);
  }
  return true;
}

export async function killGroup(leader: number): Promise<void> {
  if (signalGroup(leader, 'SIGKILL')) await groupEndsWithin(leader, TIME_TO_DIE);
}
