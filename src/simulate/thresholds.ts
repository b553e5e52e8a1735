import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { parseDuration } from '../time/duration.ts';
import type { Row } from './tally.ts';

const FORM = /^(errors|p50|p95|p99|max)(?: of (.+?))?\s*(<=?)\s*([^<]+)$/;

export interface Threshold {
  readonly text: string;
  readonly figure: 'errors' | 'p50' | 'p95' | 'p99' | 'max';
  /** Undefined means each action. */
  readonly name: string | undefined;
  readonly unit: ' ms' | '%' | '';
  holds(value: number): boolean;
}

const NO_ERRORS = readThreshold('errors <= 0');

export function readThreshold(text: string): Threshold {
  const [, figure, name, sign, written = ''] = `${text}`.trim().match(FORM) ?? [];
  const [, amount, percent] = written.match(/^(\d+(?:\.\d+)?) ?(%?)$/) ?? [];
  const limit = figure === 'errors' ? amount && Number(amount) : parseDuration(written);
  if (!figure || typeof limit !== 'number') {
    throw new ColdframeError(
      `The threshold "${text}" is not understood. Write one like "errors < 1%", "p95 < 300ms" or "p99 of request a ride < 1s". ` +
        'The figures are errors, p50, p95, p99 and max.',
    );
  }
  return {
    text,
    figure: figure as Threshold['figure'],
    name,
    unit: figure === 'errors' ? (percent ? '%' : '') : ' ms',
    holds: (value) => (sign === '<' ? value < limit : value <= limit),
  };
}

/** A sentence for each. Where no threshold allows errors, none are allowed. */
export function breaches(rows: readonly Row[], thresholds: readonly Threshold[]): string[] {
  const names = rows.map(({ name }) => name);
  const unmet = thresholds.flatMap(({ text, name }) =>
    name === undefined || names.includes(name) ? [] : `"${text}": nothing named "${name}" ran. ${suggest(name, names)}`,
  );
  const broken = rows.flatMap((row) =>
    thresholdsFor(row, thresholds).flatMap(({ text, figure, unit, holds }) => {
      const value = unit === '%' ? (100 * row.errors) / row.count : row[figure];
      return holds(value) ? [] : `"${text}" does not hold for "${row.name}": it is ${Number(value.toFixed(2))}${unit}.`;
    }),
  );
  const hasActed = rows.some(({ kind }) => kind === 'action');
  return [...(hasActed ? [] : ['No action ran, so nothing was measured.']), ...unmet, ...broken];
}

/** One that names the row replaces the general ones on that figure. A condition's time is mostly waiting, so it has no general one. */
function thresholdsFor({ name, kind }: Row, all: readonly Threshold[]): Threshold[] {
  const own = all.filter((each) => each.name === name);
  const general = all.filter(
    ({ name, figure }) =>
      name === undefined && (kind === 'action' || figure === 'errors') && !own.some((each) => each.figure === figure),
  );
  const chosen = [...own, ...general];
  return chosen.some(({ figure }) => figure === 'errors') ? chosen : [...chosen, NO_ERRORS];
}
