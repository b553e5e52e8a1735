export const TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d(?::?\d\d)?)?/;

const PARTS = /^(.{10})([T ])(.{8})(?:\.(\d+))?(Z|([+-])(\d\d):?(\d\d)?)?$/;

/** Since 1970. A time without a zone is read as UTC, and so is any with `ignoreZone`. */
export function microsecondsOf(time: string, { ignoreZone = false } = {}): bigint | undefined {
  const [, day, , clock, fraction = '', , sign = '+', hours = '0', minutes = '0'] = PARTS.exec(time) ?? [];
  const zone = ignoreZone ? 0 : Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  const milliseconds = Date.parse(`${day}T${clock}Z`) - zone;
  if (Number.isNaN(milliseconds)) return undefined;
  return BigInt(milliseconds) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

/** In UTC, with six digits and no zone. */
export function formatMicroseconds(time: bigint): string {
  const fraction = ((time % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const seconds = new Date(Number((time - fraction) / 1000n)).toISOString().slice(0, 19);
  return `${seconds}.${String(fraction).padStart(6, '0')}`;
}

/** A time moved by some microseconds, in the notation that it had. */
export function shiftTime(time: string, by: bigint): string {
  const [, , separator = 'T', , fraction = '', zone = ''] = PARTS.exec(time) ?? [];
  const moved = formatMicroseconds((microsecondsOf(time, { ignoreZone: true }) ?? 0n) + by).replace('T', separator);
  // PostgreSQL drops trailing zeros, and never writes "Z". Whoever does write it keeps a fixed number of digits.
  const trimmed = moved.replace(/\.?0*$/, '').padEnd(19, '0');
  const width = zone === 'Z' && fraction ? 20 + fraction.length : 0;
  return (trimmed.length < width ? moved.padEnd(width, '0').slice(0, width) : trimmed) + zone;
}
