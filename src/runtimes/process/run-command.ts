import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import { endsWithin } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import type { Janitor } from '../janitor/janitor.ts';
import { Output } from '../output.ts';
import { type CommandResult, describeExit } from '../runtime.ts';
import { type ProcessLaunch, spawnGroup } from './spawn-group.ts';

/** Runs a command to its end, whatever its exit code. The signal kills it. */
export async function runCommand(launch: ProcessLaunch, janitor: Janitor, signal: AbortSignal): Promise<CommandResult> {
  signal.throwIfAborted();
  const output = new Output();
  const group = await spawnGroup(launch, output, janitor);
  const kill = (): void => void group.kill();
  signal.addEventListener('abort', kill);
  const exit = await group.exited;
  signal.removeEventListener('abort', kill);
  return { ...exit, output: output.lastLines.join('\n') };
}

export interface Job extends ProcessLaunch {
  /** The subject of an error: `The prepare command of "rides" (coldframe.yml:9)`. */
  readonly title: string;
  readonly timeout: number;
}

/** Runs a command that must succeed in time, and otherwise throws with its last output. */
export async function runJob(job: Job, janitor: Janitor, output = new Output()): Promise<void> {
  const group = await spawnGroup(job, output, janitor).catch((error: unknown) => {
    throw new ColdframeError(`${job.title} could not start: ${messageOf(error)}`);
  });
  const inTime = await endsWithin(job.timeout, group.exited);
  const exit = await group.kill();
  if (inTime && exit.code === 0) return;
  const problem = inTime ? describeExit(exit) : `did not finish within ${formatDuration(job.timeout)}`;
  throw new ColdframeError(`${job.title} ${problem}.\n${indent(output.describe())}`);
}
