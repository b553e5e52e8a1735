import {
  type Change,
  changesSchema,
  type Description,
  type Query,
  type Step,
  statementKey,
  type Transaction,
} from '../snapshot/format.ts';
import {
  distanceFrom,
  identityOf,
  isUuid,
  mayBeGenerated,
  requestKey,
  textsOf,
  valuesIn,
} from '../snapshot/generated.ts';
import type { Heard } from './tap.ts';

const FEWEST_FOR_A_POLL = 3;

interface Timed {
  readonly step: Step;
  readonly began: number;
  readonly ended: number;
}

/** Gathers what all connections do in one scenario or interlude, and puts it into one order. */
export class Take {
  readonly descriptions = new Map<string, Description>();
  hasChangedSchema = false;
  readonly #constants: ReadonlySet<string>;
  readonly #timed: Timed[] = [];
  /** Whether each value was first seen in a request, and looked generated there. */
  readonly #isGenerated = new Map<string, boolean>();
  #lastTransaction: Transaction | undefined;

  constructor(constants: ReadonlySet<string>) {
    this.#constants = constants;
  }

  describe(descriptions: readonly Description[]): void {
    for (const description of descriptions) this.descriptions.set(statementKey(description), description);
  }

  /** One transaction, or one query outside of any. Returns whether it wrote. */
  add(group: readonly Heard[]): boolean {
    for (const heard of group) this.#markGenerated(heard);
    const queries = group.map(({ query }) => query);
    const first = queries.findIndex(({ kind }) => kind === 'write');
    if (first < 0) {
      for (const { query, began, ended } of group) this.#timed.push({ step: query, began, ended });
      return false;
    }
    // Whether a write is committed or rolled back matters as much as the write.
    for (const query of queries.slice(first)) {
      if (query.results?.some(({ tag }) => /^(COMMIT|ROLLBACK)$/.test(tag ?? '')) || query.error) query.kind = 'write';
    }
    this.hasChangedSchema ||= queries.some(changesSchema);
    this.#lastTransaction = { transaction: queries };
    this.#timed.push({ step: this.#lastTransaction, began: group[0]?.began ?? 0, ended: group.at(-1)?.ended ?? 0 });
    return true;
  }

  addChange(change: Change): void {
    if (!this.#lastTransaction) return;
    this.#lastTransaction.changes ??= [];
    this.#lastTransaction.changes.push(change);
  }

  /** Transactions in the order of their ends, and between them each read with the answers that it got there. */
  steps(): Step[] {
    const timed = this.#timed.toSorted((a, b) => a.ended - b.ended);
    const counts = new Map<string, number>();
    const steps: Step[] = [];
    const ends: number[] = [];
    let reads: Timed[] = [];
    for (const item of timed) {
      const { step, began } = item;
      if (!('transaction' in step)) {
        counts.set(requestKey(step), (counts.get(requestKey(step)) ?? 0) + 1);
        reads.push(item);
        continue;
      }
      const early = sawEarly(reads, began);
      const overlaps = ends.length - 1 - ends.findLastIndex((end) => end <= began);
      steps.push(...collapse(reads.filter((read) => !early.includes(read))), {
        ...step,
        overlaps: overlaps || undefined,
      });
      ends.push(item.ended);
      reads = early;
    }
    steps.push(...collapse(reads));
    return steps.map((step) => {
      if ('transaction' in step || step.by || step.kind === 'session') return step;
      return (counts.get(requestKey(step)) ?? 0) < FEWEST_FOR_A_POLL ? step : { ...step, poll: true };
    });
  }

  #markGenerated({ query, began }: Heard): void {
    const clock = Date.now() - (performance.now() - began);
    for (const value of valuesIn(textsOf(query).join('\n'))) {
      const identity = identityOf(value);
      const isGenerated = this.#isGenerated.get(identity) ?? mayBeGenerated(value, clock, this.#constants);
      this.#isGenerated.set(identity, isGenerated);
      if (!isGenerated) continue;
      query.generated ??= {};
      query.generated[value] = isUuid(value) ? 'uuid' : Math.round(distanceFrom(clock, value)) || 0;
    }
    for (const identity of valuesIn(answerOf(query)).map(identityOf)) {
      if (!this.#isGenerated.has(identity)) this.#isGenerated.set(identity, false);
    }
  }
}

function answerOf({ results, error }: Query): string {
  return JSON.stringify([results, error]);
}

/** The reads whose answer changed while a transaction was ending: they saw its commit before we did. */
function sawEarly(reads: readonly Timed[], transactionBegan: number): Timed[] {
  const before = new Map<string, string>();
  return reads.filter(({ step, ended }) => {
    const [key, answer] = [requestKey(step as Query), answerOf(step as Query)];
    if (ended > transactionBegan && (before.get(key) ?? answer) !== answer) return true;
    before.set(key, answer);
    return false;
  });
}

/** A repeated answer is stored once. How often the last one came is chance, and is left out. */
function collapse(reads: readonly Timed[]): Query[] {
  const kept: Query[] = [];
  const latest = new Map<string, { query: Query; times: number }>();
  for (const { step } of reads) {
    const query = { ...(step as Query) };
    const run = latest.get(requestKey(query));
    if (run && answerOf(run.query) === answerOf(query)) {
      run.times++;
      continue;
    }
    if (run && run.times > 1) run.query.times = run.times;
    latest.set(requestKey(query), { query, times: 1 });
    kept.push(query);
  }
  return kept;
}
