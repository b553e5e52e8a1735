import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '../../../files/lock.ts';
import type { LaneAccess } from '../../container-host.ts';

const PATIENCE = 3_600_000;
const RUNS_REMEMBERED = 20;

export function digestOf(identity: unknown): string {
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 12);
}

/** The first lane of a run does the work, and the others wait for it. Different work goes on side by side. */
export function onceARun(identity: unknown, lane: LaneAccess, work: () => Promise<void>): Promise<void> {
  const ledger = join(lane.cacheDirectory, 'images', digestOf(identity));
  return withLock(`${ledger}.lock`, PATIENCE, async () => {
    const runs = existsSync(ledger) ? readFileSync(ledger, 'utf8').split('\n') : [];
    if (runs.includes(lane.runId)) return;
    await work();
    writeFileSync(ledger, [...runs.slice(-RUNS_REMEMBERED), lane.runId].join('\n'));
  });
}
