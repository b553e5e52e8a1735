import { setTimeout as pause } from 'node:timers/promises';

/** Repeats `attempt` while it returns false, for at most `patience` milliseconds. */
export async function tryFor(
  patience: number,
  attempt: () => Promise<boolean> | boolean,
): Promise<{ succeeded: boolean; hasWaited: boolean }> {
  const began = performance.now();
  for (let hasWaited = false; ; hasWaited = true) {
    if (await attempt()) return { succeeded: true, hasWaited };
    const elapsed = performance.now() - began;
    if (elapsed >= patience) return { succeeded: false, hasWaited: true };
    await pause(Math.min(50, 1 + elapsed / 10));
  }
}
