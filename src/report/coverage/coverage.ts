import type { StoredJournal } from '../journal/format.ts';
import type { Run } from '../run/model.ts';
import { callsIn, Inventory, type Item, keyOf } from './calls.ts';
import { type Catalogue, catalogueOf, KINDS, type Kind } from './catalogue.ts';
import { type Gap, rankGaps } from './rank.ts';
import type { Traffic } from './traffic.ts';

const COVERAGE_VERSION = 1;

export const NOUNS: Readonly<Record<Kind, string>> = {
  operations: 'HTTP operations',
  statuses: 'HTTP statuses',
  methods: 'gRPC methods',
  topics: 'topics',
};

export interface Total {
  readonly covered: number;
  readonly total: number;
  /** Rounded down to a tenth. Null when there is nothing of the kind. */
  readonly percent: number | null;
  readonly threshold?: number;
}

/** What reports/coverage.json holds. */
export interface Coverage {
  readonly version: typeof COVERAGE_VERSION;
  readonly totals: Readonly<Record<Kind, Total>>;
  /** Each with the number of passing scenarios that exercised it. */
  readonly items: readonly (Item & { readonly scenarios: number })[];
  readonly unlisted: Catalogue['unlisted'];
  /** A sentence for each threshold that is not met. */
  readonly shortfalls: readonly string[];
  readonly traffic?: { readonly calls: number; readonly uncovered: readonly Gap[] };
}

/** Undefined when no scenario began. Only scenarios that passed count. */
export function coverageOf(run: Run, traffic?: Traffic): Coverage | undefined {
  const catalogue = catalogueOf(run);
  if (!catalogue) return undefined;
  const inventory = new Inventory(catalogue);
  const journals = run.scenarios.flatMap(({ status, attempts }): StoredJournal | [] =>
    status === 'passed' ? (attempts.at(-1)?.journal ?? []) : [],
  );
  const callsByScenario = journals.map(callsIn);
  const counts = new Map<string, number>();
  for (const calls of callsByScenario) {
    const keys = new Set(calls.flatMap((call) => inventory.exercisedBy(call)).map(keyOf));
    for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const items = inventory.items.map((item) => ({ ...item, scenarios: counts.get(keyOf(item)) ?? 0 }));
  const totalOf = (kind: Kind): Total => {
    const all = items.filter((item) => item.kind === kind);
    const covered = all.filter(({ scenarios }) => scenarios > 0).length;
    const percent = all.length > 0 ? Math.floor((1000 * covered) / all.length) / 10 : null;
    return { covered, total: all.length, percent, threshold: catalogue.threshold[kind] };
  };
  const totals = Object.fromEntries(KINDS.map((kind) => [kind, totalOf(kind)])) as Record<Kind, Total>;
  return {
    version: COVERAGE_VERSION,
    totals,
    items,
    unlisted: catalogue.unlisted,
    shortfalls: KINDS.flatMap((kind) => shortfall(kind, totals[kind], catalogue) ?? []),
    traffic: traffic && {
      calls: traffic.reduce((sum, { count }) => sum + count, 0),
      uncovered: rankGaps(traffic, callsByScenario.flat(), inventory),
    },
  };
}

function shortfall(
  kind: Kind,
  { covered, total, percent, threshold }: Total,
  catalogue: Catalogue,
): string | undefined {
  if (!threshold) return undefined;
  const [unlisted] = kind === 'methods' ? catalogue.unlisted : [];
  const demand = `The coverage of ${NOUNS[kind]} must be ${threshold}%`;
  if (unlisted) return `${demand}, but cannot be measured: ${unlisted.reason}`;
  if (total === 0) return `${demand}, but the configuration names none.`;
  return 100 * covered < threshold * total ? `${demand}, but is ${percent}% (${covered} of ${total}).` : undefined;
}
