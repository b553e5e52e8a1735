/** Like Date.now(), with fractions of a millisecond. */
export function preciseNow(): number {
  return performance.timeOrigin + performance.now();
}

/**
 * How far ahead another clock is, from a reading taken between our `asked` and `answered`. It is the least lead that
 * fits: zero for a server on this machine, however long its answer took.
 */
export function clockLead(reading: number, asked: number, answered: number): number {
  return reading - Math.min(Math.max(reading, asked), answered);
}
