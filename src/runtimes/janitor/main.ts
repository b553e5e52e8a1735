// The janitor process. It collects litter from standard input and removes what is still listed when that pipe closes,
// which happens however the runner ends. It imports little, since it starts with every run.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { messageOf } from '../../errors/coldframe-error.ts';
import { withDeadline } from '../../time/deadline.ts';
import { groupEndsWithin, killGroup, signalGroup } from '../process/process-group.ts';
import { startedWith } from '../process/process-table.ts';
import { type JanitorMessage, LANE_VARIABLE, type Litter } from './litter.ts';

const GRACE = 1500;
const TASK_DEADLINE = 60_000;

async function remove(litter: Litter): Promise<void> {
  if (litter.kind === 'process-group') {
    if (signalGroup(litter.pid, litter.signal) && !(await groupEndsWithin(litter.pid, GRACE)))
      await killGroup(litter.pid);
  } else if (litter.kind === 'folder') {
    // For a database's thousand small files, blocking calls are the faster ones.
    rmSync(litter.path, { recursive: true, force: true, maxRetries: 5 });
  } else {
    const task = (await import(litter.module)) as { default: (data: unknown) => Promise<void> };
    await withDeadline(TASK_DEADLINE, 'Removing it', Promise.resolve(task.default(litter.data)));
  }
}

async function removeOrTell(litter: Litter): Promise<void> {
  try {
    await remove(litter);
  } catch (error) {
    // A task's data may hold a password.
    const what = litter.kind === 'task' ? `what ${litter.module} looks after` : JSON.stringify(litter);
    process.stderr.write(`coldframe: could not remove ${what}: ${messageOf(error)}\n`);
    process.exitCode = 1;
  }
}

function killStrays(laneId: string): void {
  for (const pid of startedWith(LANE_VARIABLE, laneId)) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It ended meanwhile.
    }
  }
}

// A CI runner that cancels a job signals every process of it. The runner's death then closes the pipe.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.stderr.on('error', () => {});

const listed = new Map<number, Litter>();
let isDismissed = false;
for await (const line of createInterface({ input: process.stdin })) {
  // A runner killed in the middle of a write leaves half a line.
  if (line === 'dismissed') isDismissed = true;
  else if (line.endsWith(';')) {
    const { id, litter } = JSON.parse(line.slice(0, -1)) as JanitorMessage;
    if (litter) listed.set(id, litter);
    else listed.delete(id);
  }
}

if (!isDismissed) {
  const left = (kind: Litter['kind']): Litter[] => [...listed.values()].filter((litter) => litter.kind === kind);
  // Processes go first, since they may be using the rest.
  await Promise.all(left('process-group').map(removeOrTell));
  killStrays(process.argv[2] ?? '');
  for (const litter of [...left('task').reverse(), ...left('folder')]) await removeOrTell(litter);
}
process.exit();
