import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { ROOT } from '../support/project.ts';

export const PATIENTLY = { timeout: 90_000, interval: 20 };

/** Reads a process's output piece by piece: each call waits for the pattern, and returns all up to its end. */
export function reader({ child, streams }, stream = 'output') {
  let read = 0;
  return async (pattern) => {
    const find = () => pattern.exec(streams[stream].slice(read));
    const hasEnded = () => child.exitCode !== null && child.stderr.readableEnded;
    await vi.waitUntil(() => find() || hasEnded(), PATIENTLY).catch(() => {});
    expect(find(), `${pattern} is not in:\n${streams.output}`).not.toBeNull();
    const { index, 0: found } = find();
    const piece = streams[stream].slice(read, read + index + found.length);
    read += piece.length;
    return piece;
  };
}

/** Starts `coldframe watch` on the checkout's own cucumber.js and hooks. */
export function startWatch(made, args = [], env = {}) {
  made.copy('cucumber.js', 'support/hooks.ts');
  cpSync(join(ROOT, 'test/support/plain-world.ts'), made.path('support/world.ts'));
  const run = made.spawn([join(ROOT, 'dist/cli/main.js'), 'watch', ...args], { env });
  const next = reader(run, 'stderr');
  const result = () => next(/Waiting for changes\.\n/);
  const save = (files) => {
    made.write(files);
    return result();
  };
  return { ...run, next, result, save };
}
