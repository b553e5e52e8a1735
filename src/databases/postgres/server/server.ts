import type { Reader } from '../../../network/address.ts';
import type { Target } from '../url.ts';

/** A PostgreSQL server, wherever it runs. */
export interface Server {
  /** It outlives the lane, so the lane must drop its own databases. */
  readonly isShared: boolean;
  /** False once a server of ours has died. Starting it again gives an empty one. */
  readonly isUp: boolean;
  /** Later runs with the same `hash` begin with all that `prepare` left. */
  readonly keepsPrepared?: boolean;
  /** `prepare` makes or finds the template. */
  start(hash: string | undefined, prepare: () => Promise<void>): Promise<void>;
  /** Its maintenance database. */
  target(reader: Reader): Target;
  diagnose(): Promise<string>;
  stop(): Promise<void>;
}

/** The data is thrown away, so nothing needs to survive a crash. */
export function serverSwitches(settings: Readonly<Record<string, string>> = {}): string[] {
  const all = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off', jit: 'off', ...settings };
  return Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}
