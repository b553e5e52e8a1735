import { createInterface } from 'node:readline';
import { ColdframeError } from '../../errors/coldframe-error.ts';

/** Waits for Enter, which is all that tells of a program with no port. */
export function confirmation(name: string): Promise<void> {
  const noTerminal = new ColdframeError(
    `"${name}" has no port to watch, so COLDFRAME_ATTACH needs a terminal in which you can press Enter.`,
  );
  if (process.stdin.readableEnded) return Promise.reject(noTerminal);
  const lines = createInterface({ input: process.stdin, terminal: false });
  return new Promise<void>((resolve, reject) => {
    lines.once('line', () => resolve()).once('close', () => reject(noTerminal));
  }).finally(() => lines.close());
}
