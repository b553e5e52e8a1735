import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { withLock } from '../files/lock.ts';

/** More than could be running in one checkout at once. */
const ENTRIES_REMEMBERED = 100;

/** Does the work unless the ledger, a file, has the entry already. Whoever else uses that ledger waits meanwhile. */
export function unlessInLedger(
  ledger: string,
  entry: string,
  patience: number,
  work: () => Promise<void>,
): Promise<void> {
  return withLock(`${ledger}.lock`, patience, async () => {
    const done = existsSync(ledger) ? readFileSync(ledger, 'utf8').split('\n') : [];
    if (done.includes(entry)) return;
    await work();
    writeFileSync(ledger, [...done.slice(-ENTRIES_REMEMBERED), entry].join('\n'));
  });
}
