import type { ChildProcessByStdio } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Readable } from 'node:stream';
import spawn from 'cross-spawn';
import { ColdframeError, codeOf, messageOf } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { endsWithin } from '../../time/deadline.ts';
import type { Janitor } from '../janitor/janitor.ts';
import { LANE_VARIABLE } from '../janitor/litter.ts';
import type { Output } from '../output.ts';
import type { Exit } from '../runtime.ts';
import { groupEndsWithin, killGroup, signalGroup } from './process-group.ts';

/** A daemon that left the group may hold the pipes open for ever. */
const TIME_TO_READ_THE_REST = 500;

export interface ProcessLaunch {
  readonly command: readonly string[];
  readonly cwd: string;
  /** The whole environment. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly user?: { readonly uid: number; readonly gid: number };
  /** Default: SIGTERM. */
  readonly stopSignal?: NodeJS.Signals;
  /** Milliseconds between the stop signal and SIGKILL. Default: 10 s. */
  readonly gracePeriod?: number;
}

export interface ProcessGroup {
  readonly pid: number;
  /** Settles when the whole group is gone. */
  readonly exited: Promise<Exit>;
  stop(): Promise<Exit>;
  kill(): Promise<Exit>;
}

/** Starts a command as the leader of its own process group, which ends with it. */
export async function spawnGroup(launch: ProcessLaunch, output: Output, janitor: Janitor): Promise<ProcessGroup> {
  const [program = '', ...args] = launch.command;
  const { stopSignal = 'SIGTERM', gracePeriod = 10_000 } = launch;
  janitor.standBy();
  // Node's own cannot run npm and other .cmd programs on Windows.
  const child = spawn(program, args, {
    cwd: launch.cwd,
    // Python holds back what it prints to a pipe, and a claim that it logged nothing would then hold.
    env: { PYTHONUNBUFFERED: '1', ...launch.environment, [LANE_VARIABLE]: janitor.laneId },
    detached: process.platform !== 'win32',
    windowsHide: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    ...launch.user,
  }) as ChildProcessByStdio<null, Readable, Readable>;
  const { pid } = child;
  if (pid === undefined) throw cannotStart(launch, (await once(child, 'error'))[0]);
  const forget = janitor.watch({ kind: 'process-group', pid, signal: stopSignal });
  child.stdout.on('data', (chunk: Buffer) => output.write('stdout', chunk));
  child.stderr.on('data', (chunk: Buffer) => output.write('stderr', chunk));

  let graceEnds: number | undefined;
  let isGone = false;
  const closed = new Promise((resolve) => child.once('close', resolve));
  // On Windows a program that is not found has a shell, whose exit comes as an error.
  const ended = once(child, 'exit').catch(() => [1, null]);
  const exited = ended.then(async ([code, signal]): Promise<Exit> => {
    // `npm start` ends at once on a signal, while its child is still shutting down and writing coverage.
    if (!(await groupEndsWithin(pid, (graceEnds ?? 0) - performance.now()))) await killGroup(pid);
    isGone = true;
    forget();
    await endsWithin(TIME_TO_READ_THE_REST, closed);
    child.stdout.destroy();
    child.stderr.destroy();
    output.end();
    return { code, signal };
  });

  function kill(): Promise<Exit> {
    if (!isGone) signalGroup(pid as number, 'SIGKILL');
    return exited;
  }
  async function stop(): Promise<Exit> {
    graceEnds = performance.now() + gracePeriod;
    if (!isGone) signalGroup(pid as number, stopSignal);
    return (await endsWithin(gracePeriod, exited)) ? exited : kill();
  }
  return { pid, exited, stop, kill };
}

function cannotStart({ command, cwd }: ProcessLaunch, error: unknown): ColdframeError {
  if (!existsSync(cwd))
    return new ColdframeError(`the folder ${displayPath(cwd)} does not exist. Check "working_dir".`);
  const reasons: Record<string, string> = {
    ENOENT: `was not found, on the PATH or from ${displayPath(cwd)}. Install it, or correct the command`,
    EACCES: 'may not be run. Check its permissions (chmod +x)',
  };
  return new ColdframeError(`the program "${command[0]}" ${reasons[codeOf(error) ?? ''] ?? messageOf(error)}.`);
}
