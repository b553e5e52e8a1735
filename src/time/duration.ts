const UNITS: readonly [RegExp, number][] = [
  [/^(us|µs)$/, 0.001],
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];
const PART = /(\d+(?:\.\d+)?) ?([a-zµ]+) ?/gy;

/** Milliseconds from "300 ms", "2 seconds" or Compose's "1m30s"; undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  let total = 0;
  let read = 0;
  for (const [part, amount, unit = ''] of text.trim().matchAll(PART)) {
    const factor = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
    if (factor === undefined) return undefined;
    total += Number(amount) * factor;
    read += part.length;
  }
  return read > 0 && read === text.trim().length ? total : undefined;
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(1))} s`;
}
