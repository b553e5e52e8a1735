import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '../files/lock.ts';
import type { ResourceContext } from '../resource/resource.ts';
import { runJob } from '../runtimes/process/run-command.ts';
import type { ProcessLaunch } from '../runtimes/process/spawn-group.ts';

const DEFAULT_TIMEOUT = 600_000;
/** More than could be running in one checkout at once. */
const RUNS_REMEMBERED = 100;

/** Runs a service's `prepare` command, unless another lane or service of this run has run the very same one. */
export async function prepareOnce(
  launch: ProcessLaunch,
  timeout: number | undefined,
  context: ResourceContext,
): Promise<void> {
  const { cacheDirectory, declaration, runId, janitor } = context;
  const ledger = join(cacheDirectory, 'prepared');
  const entry = createHash('sha256')
    .update(JSON.stringify([runId, launch.cwd, launch.command]))
    .digest('hex');
  const patience = timeout ?? DEFAULT_TIMEOUT;
  // One lock for all of them: two builds in one checkout tend to write the same files.
  await withLock(`${ledger}.lock`, Math.max(patience, DEFAULT_TIMEOUT) * 2, async () => {
    const done = existsSync(ledger) ? readFileSync(ledger, 'utf8').split('\n') : [];
    if (done.includes(entry)) return;
    const title = `The prepare command of "${declaration.name}" (${declaration.place('prepare')})`;
    await runJob({ ...launch, title, timeout: patience }, janitor);
    writeFileSync(ledger, [...done.slice(-RUNS_REMEMBERED), entry].join('\n'));
  });
}
