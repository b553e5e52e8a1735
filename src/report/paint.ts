import { WriteStream } from 'node:tty';
import type { Status } from './run/model.ts';
import type { Paint } from './terminal.ts';

const COLOURS: Partial<Record<Status, number>> = { passed: 32, skipped: 36, failed: 31, ambiguous: 31 };
const YELLOW = 33;

/** Colours a terminal, and honours NO_COLOR and FORCE_COLOR. */
export function paintFor(stream: NodeJS.WritableStream): Paint {
  const isWanted = stream instanceof WriteStream || Boolean(process.env.FORCE_COLOR);
  if (!isWanted || !WriteStream.prototype.hasColors()) return (_, text) => text;
  return (status, text) => `\x1b[${COLOURS[status] ?? YELLOW}m${text}\x1b[39m`;
}
