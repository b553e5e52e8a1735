import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { LaneAccess } from '../../container-host.ts';
import { unlessInLedger } from '../../ledger.ts';

const PATIENCE = 3_600_000;

export function digestOf(identity: unknown): string {
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 12);
}

/** The first lane of a run does the work, and the others wait for it. Different work goes on side by side. */
export function onceARun(identity: unknown, lane: LaneAccess, work: () => Promise<void>): Promise<void> {
  return unlessInLedger(join(lane.cacheDirectory, 'images', digestOf(identity)), lane.runId, PATIENCE, work);
}
