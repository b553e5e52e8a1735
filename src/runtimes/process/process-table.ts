import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

// What Linux tells about processes through /proc. Elsewhere these questions have no cheap answer.
export const hasProcessTable = process.platform === 'linux';

/** A process may end while we look at it, or belong to another user. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function everyPid(): number[] {
  return hasProcessTable ? readdirSync('/proc').map(Number).filter(Number.isInteger) : [];
}

/** Leaves out zombies, which stay for ever in a container whose first process reaps nothing. */
export function livingMembers(group: number): number[] {
  return everyPid().filter((pid) => {
    const stat = orNothing(() => readFileSync(`/proc/${pid}/stat`, 'latin1')) ?? '';
    const [state, , processGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return Number(processGroup) === group && state !== 'Z';
  });
}

export function startedWith(variable: string, value: string): number[] {
  return everyPid().filter((pid) =>
    orNothing(() => readFileSync(`/proc/${pid}/environ`, 'latin1'))
      ?.split('\0')
      .includes(`${variable}=${value}`),
  );
}

/** Whether something listens on the port and it is surely no process of the group. */
export function strangerListensOn(port: number, group: number): boolean {
  const listeners = listeningSockets(port);
  if (listeners.length === 0) return false;
  const holdsOne = (pid: number): boolean =>
    orNothing(() => readdirSync(`/proc/${pid}/fd`))?.some((fd) =>
      listeners.includes(orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? ''),
    ) ?? true;
  return !holdsOne(group) && !livingMembers(group).some(holdsOne);
}

function listeningSockets(port: number): string[] {
  const suffix = port.toString(16).toUpperCase().padStart(4, '0');
  const listening = new RegExp(`:${suffix} 0+:0000 0A(?: +\\S+){5} +(\\d+)`, 'g');
  return ['/proc/net/tcp', '/proc/net/tcp6']
    .flatMap((table) => [...(orNothing(() => readFileSync(table, 'latin1')) ?? '').matchAll(listening)])
    .map(([, inode]) => `socket:[${inode}]`);
}
