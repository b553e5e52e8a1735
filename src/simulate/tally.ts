import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import type { DeedKind } from '../actions/meter.ts';

const AN_HOUR_IN_MICROSECONDS = 3_600_000_000;
const MOST_SAMPLES = 3;
const LONGEST_SAMPLE = 500;

/** `behaviour` stands for what went wrong outside any action or condition. */
export type RowKind = DeedKind | 'behaviour';

/** Times are in milliseconds, to three significant digits. */
export interface Row {
  readonly name: string;
  readonly kind: RowKind;
  readonly count: number;
  readonly errors: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
  /** The first few different errors. */
  readonly samples: readonly string[];
}

/** One action's figures, in the same room however often it runs. */
export class Account {
  count = 0;
  errors = 0;
  readonly #name: string;
  readonly #kind: RowKind;
  readonly #samples = new Set<string>();
  readonly #times: RecordableHistogram = createHistogram({ highest: AN_HOUR_IN_MICROSECONDS, figures: 3 });

  constructor(kind: RowKind, name: string) {
    this.#kind = kind;
    this.#name = name;
  }

  record(milliseconds: number): void {
    this.count++;
    this.#times.record(Math.min(AN_HOUR_IN_MICROSECONDS, Math.max(1, Math.round(milliseconds * 1000))));
  }

  /** `describe` is called only while there is room for a sample. */
  fail(describe: () => string): void {
    this.errors++;
    if (this.#samples.size < MOST_SAMPLES) this.#samples.add(describe().slice(0, LONGEST_SAMPLE));
  }

  row(): Row {
    const at = (percent: number): number => Number((this.#times.percentile(percent) / 1000).toPrecision(3));
    const { count, errors } = this;
    const times = { p50: at(50), p95: at(95), p99: at(99), max: at(100) };
    return { name: this.#name, kind: this.#kind, count, errors, ...times, samples: [...this.#samples] };
  }
}

export interface Calls {
  sent: number;
  /** By status. Those that got none are under "no answer". */
  readonly answers: Record<string, number>;
}

/** Everything that a simulation counts. */
export class Tally {
  /** By service. */
  readonly calls = new Map<string, Calls>();
  readonly #accounts = new Map<string, Account>();

  account(kind: RowKind, name: string): Account {
    const key = `${kind}:${name}`;
    if (!this.#accounts.has(key)) this.#accounts.set(key, new Account(kind, name));
    return this.#accounts.get(key) as Account;
  }

  callsTo(service: string): Calls {
    if (!this.calls.has(service)) this.calls.set(service, { sent: 0, answers: {} });
    return this.calls.get(service) as Calls;
  }

  total(figure: 'count' | 'errors'): number {
    return [...this.#accounts.values()].reduce((sum, account) => sum + account[figure], 0);
  }

  rows(): Row[] {
    return [...this.#accounts].sort(([left], [right]) => (left < right ? -1 : 1)).map(([, account]) => account.row());
  }
}
