import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ResourceContext } from '../resource/resource.ts';
import { unlessInLedger } from '../runtimes/ledger.ts';
import { runJob } from '../runtimes/process/run-command.ts';
import type { ProcessLaunch } from '../runtimes/process/spawn-group.ts';

const DEFAULT_TIMEOUT = 600_000;

/** Runs a service's `prepare` command, unless another lane or service of this run has run the very same one. */
export async function prepareOnce(
  launch: ProcessLaunch,
  timeout: number | undefined,
  context: ResourceContext,
): Promise<void> {
  const { cacheDirectory, declaration, runId, janitor } = context;
  const entry = createHash('sha256')
    .update(JSON.stringify([runId, launch.cwd, launch.command]))
    .digest('hex');
  const patience = timeout ?? DEFAULT_TIMEOUT;
  const title = `The prepare command of "${declaration.name}" (${declaration.place('prepare')})`;
  // One ledger for all of them: two builds in one checkout tend to write the same files.
  await unlessInLedger(join(cacheDirectory, 'prepared'), entry, Math.max(patience, DEFAULT_TIMEOUT) * 2, () =>
    runJob({ ...launch, title, timeout: patience }, janitor),
  );
}
