import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { describe, test } from 'vitest';

/** Where the scripts in .ci/peers put what Debian does not package. */
export const PEERS = process.env.COLDFRAME_TEST_PEERS ?? join(homedir(), '.cache/coldframe-peers');
process.env.PATH = [join(PEERS, 'bin'), process.env.PATH, '/usr/sbin'].join(delimiter);

/** Each of these gives the reason why a suite cannot run, or undefined when it can. */
export const needs = {
  program: (name) =>
    process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)))
      ? undefined
      : `"${name}" is not installed (see .ci/peers)`,
  path: (path) => (existsSync(path) ? undefined : `${path} does not exist (see .ci/peers)`),
  // Never the machine's own engine: tests pull, kill and prune.
  engine: () =>
    process.env.COLDFRAME_TEST_ENGINE ? undefined : 'no private Docker engine (run under .ci/with-docker)',
};

/** A suite that needs real peers. Without them it is skipped by name, and fails where every peer must be there. */
export function describeWith(reasons, name, body) {
  const reason = reasons.filter(Boolean).join('; ');
  if (!reason) return describe(name, body);
  test(name, (context) => {
    if (process.env.COLDFRAME_TEST_REQUIRE_PEERS) throw new Error(`This suite may not be skipped here: ${reason}`);
    context.skip(reason);
  });
}
