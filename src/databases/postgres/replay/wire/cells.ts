import type { Cell } from '../snapshot/format.ts';
import { formatMicroseconds, microsecondsOf } from '../snapshot/times.ts';

// Binary values that may hold a generated id or time are stored as text, where the matching rule sees them.

const UUID = 2950;
const JSONB = 3802;
const TIMESTAMPS = [1114, 1184];
const TEXTS = [19, 25, 114, 1042, 1043];
const YEAR_2000 = 946_684_800_000_000n;
/** Some 250 years. Infinity and the like stay bytes. */
const FARTHEST = 8n * 10n ** 15n;

/** The format codes of a Bind message: none, one for all, or one for each. */
export function isBinary(formats: readonly number[] | undefined, index: number): boolean {
  return formats?.[formats.length === 1 ? 0 : index] === 1;
}

export function toCell(bytes: Buffer | null, type: number, binary: boolean): Cell {
  if (bytes === null) return null;
  if (!binary || TEXTS.includes(type)) return bytes.toString();
  if (type === JSONB) return bytes.toString('utf8', 1);
  const hex = bytes.toString('hex');
  if (type === UUID && bytes.length === 16) return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const time = TIMESTAMPS.includes(type) && bytes.length === 8 ? bytes.readBigInt64BE() : FARTHEST;
  return time > -FARTHEST && time < FARTHEST ? `${formatMicroseconds(time + YEAR_2000)}Z` : `\\x${hex}`;
}

export function fromCell(cell: string, type: number, binary: boolean): Buffer {
  if (!binary || TEXTS.includes(type)) return Buffer.from(cell);
  if (type === JSONB) return Buffer.from(`\x01${cell}`);
  if (cell.startsWith('\\x')) return Buffer.from(cell.slice(2), 'hex');
  if (type === UUID) return Buffer.from(cell.replaceAll('-', ''), 'hex');
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE((microsecondsOf(cell) ?? 0n) - YEAR_2000);
  return bytes;
}
