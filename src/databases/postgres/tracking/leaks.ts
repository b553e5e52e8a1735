import { setTimeout as pause } from 'node:timers/promises';

/** A transaction or an advisory lock of a session that is not the tester's. */
export interface Hold {
  readonly pid: number;
  readonly kind: 'transaction' | 'lock';
  /** When the transaction began, or the lock's key. */
  readonly id: string;
  readonly state: string | null;
  readonly query: string | null;
}

/** Returns those that outlast the wait. Ones that begin meanwhile do not count, or a poller would never be still. */
export async function outlasting(
  holds: readonly Hold[],
  look: () => Promise<readonly Hold[]>,
  patience: number,
): Promise<readonly Hold[]> {
  const began = performance.now();
  let left = holds;
  while (left.length > 0 && performance.now() - began < patience) {
    await pause(Math.min(50, 1 + (performance.now() - began) / 10));
    const earlier = left;
    left = (await look()).filter(({ pid, id }) => earlier.some((hold) => hold.pid === pid && hold.id === id));
  }
  return left;
}

export function describeHold({ kind, state, query }: Hold): string {
  const what = kind === 'lock' ? 'An advisory lock' : state === 'active' ? 'A running query' : 'An open transaction';
  return `${what}; the last query of its session: ${query?.trim().replace(/\s+/g, ' ')}`;
}
