import {
  type Change,
  changesSchema,
  type Query,
  queriesOf,
  type StartUpFile,
  type Step,
  type Transaction,
} from '../snapshot/format.ts';
import { requestKey } from '../snapshot/generated.ts';
import { Bindings } from './bindings.ts';
import { neverRecorded, showRequest } from './mismatch.ts';
import type { Question, Ruling, Script } from './script.ts';

type Fits = (query: Query) => boolean;

const isWrite = ({ kind }: Query): boolean => kind === 'write';

/**
 * Plays one scenario. Its transactions come once each, in the recorded order. A read gets only an answer that was
 * recorded after the same transactions, and waits if it is early.
 */
export class ScenarioScript implements Script {
  hasChangedSchema = false;
  readonly #all: readonly Query[];
  readonly #transactions: Transaction[] = [];
  /** The reads before each transaction, and after the last. */
  readonly #gaps: Query[][] = [[]];
  readonly #startUp: StartUpFile;
  readonly #bindings: Bindings;
  readonly #onCommit: (changes: readonly Change[]) => void;
  readonly #uses = new Map<Query, number>();
  readonly #open = new Map<object, Transaction>();
  readonly #done = new Set<Transaction>();
  /** The first transaction that is not done. */
  #turn = 0;

  constructor(
    steps: readonly Step[],
    startUp: StartUpFile,
    constants: ReadonlySet<string>,
    onCommit: (changes: readonly Change[]) => void,
  ) {
    this.#all = queriesOf(steps);
    this.#startUp = startUp;
    this.#bindings = new Bindings(steps, constants);
    this.#onCommit = onCommit;
    for (const step of steps) {
      if ('transaction' in step) {
        this.#transactions.push(step);
        this.#gaps.push([]);
      } else this.#gaps.at(-1)?.push(step);
    }
  }

  rule(question: Question): Ruling {
    const { asked, session } = question;
    const fits: Fits = (query) => this.#bindings.matches(query, asked);
    const own = this.#open.get(session);
    const found = own ? this.#inside(own, fits) : this.#outside(question, fits);
    if (!found) return this.#explain(question, fits, own);
    this.#uses.set(found, (this.#uses.get(found) ?? 0) + 1);
    const answer = this.#bindings.accept(found, asked);
    if (isWrite(found)) this.#advance(session, found);
    return { answer };
  }

  missing(): Query[] {
    const isOwed = (query: Query): boolean => isWrite(query) || (!!query.required && !this.#isBackground(query));
    return this.#bindings.substitute(this.#all.filter((query) => isOwed(query) && !this.#uses.has(query)));
  }

  #inside({ transaction: queries }: Transaction, fits: Fits): Query | undefined {
    const from = queries.findLastIndex((query) => isWrite(query) && this.#uses.has(query)) + 1;
    const to = queries.findIndex((query) => isWrite(query) && !this.#uses.has(query));
    const reads = queries.slice(from, to);
    return this.#unspent([...reads, queries[to] as Query], fits) ?? reads.findLast(fits) ?? this.#anyTime(fits, true);
  }

  #outside({ asked, isImpatient }: Question, fits: Fits): Query | undefined {
    // After a transaction has overtaken another, the data is in a state that the recording never saw.
    const isInOrder = this.#done.size === this.#turn;
    const reads = isInOrder ? (this.#gaps[this.#turn] ?? []) : [];
    const startable = this.#startable(isImpatient || !isInOrder).map(({ transaction }) => transaction);
    const leadIns = asked.during ? startable.flatMap((queries) => queries.slice(0, queries.findIndex(isWrite))) : [];
    const write = startable.flatMap((queries) => queries.find(isWrite) ?? []).find(fits);
    const read = this.#unspent([...reads, ...leadIns], fits);
    if (read) return read;
    if (write) return isImpatient || !isInOrder || !this.#awaitsReads() ? write : undefined;
    return [...reads, ...leadIns].findLast(fits) ?? this.#anyTime(fits, false);
  }

  /** The one whose turn it is; or also those that were recorded side by side with it. */
  #startable(mayOvertake: boolean): Transaction[] {
    const open = [...this.#open.values()];
    return this.#transactions.filter(
      (each, index) =>
        !this.#done.has(each) && !open.includes(each) && index - (mayOvertake ? (each.overlaps ?? 0) : 0) <= this.#turn,
    );
  }

  /** Whether a read has yet to come that would find no answer after the next transaction. */
  #awaitsReads(): boolean {
    const [reads = [], later = []] = this.#gaps.slice(this.#turn, this.#turn + 2);
    const unasked = reads.filter((query) => query.kind === 'read' && !this.#uses.has(query));
    return unasked.some((query) => !later.some((other) => requestKey(other) === requestKey(query)));
  }

  #unspent(queries: readonly Query[], fits: Fits): Query | undefined {
    return queries.find((query) => (this.#uses.get(query) ?? 0) < (query.times ?? 1) && fits(query));
  }

  #anyTime(fits: Fits, hasWritten: boolean): Query | undefined {
    // The end of a transaction that has written is a write, and no other COMMIT or ROLLBACK can stand in for it.
    const isFree = ({ kind, sql }: Query): boolean =>
      kind === 'session' && !(hasWritten && /^\s*(commit|end|rollback|abort)\b/i.test(sql));
    return (
      this.#all.filter(isFree).find(fits) ??
      this.#startUp.connect.find((query) => (query.kind === 'session' || !this.hasChangedSchema) && fits(query))
    );
  }

  #advance(session: object, write: Query): void {
    const own = this.#transactions.find(({ transaction }) => transaction.includes(write)) as Transaction;
    this.hasChangedSchema ||= changesSchema(write);
    this.#open.set(session, own);
    if (own.transaction.findLast(isWrite) !== write) return;
    this.#open.delete(session);
    this.#done.add(own);
    while (this.#done.has(this.#transactions[this.#turn] as Transaction)) this.#turn++;
    this.#onCommit(this.#bindings.substitute(own.changes ?? []));
  }

  #isBackground(query: Query): boolean {
    return query.poll ?? this.#interludeReads().some((other) => requestKey(other) === requestKey(query));
  }

  #interludeReads(): Query[] {
    const { start, restart, shutdown } = this.#startUp;
    return [...start, ...restart, ...shutdown].filter(({ kind }) => kind === 'read');
  }

  #explain({ asked }: Question, fits: Fits, own: Transaction | undefined): Ruling {
    const shown = showRequest(asked);
    const due = (own ?? this.#transactions[this.#turn])?.transaction.find((q) => isWrite(q) && !this.#uses.has(q));
    const isAhead = (query: Query): boolean => !this.#uses.has(query) && fits(query);
    const ahead = own
      ? own.transaction
      : [...queriesOf(this.#transactions.slice(this.#turn)), ...this.#gaps.slice(this.#turn).flat()];
    if (due && ahead.some(isAhead)) {
      const write = showRequest(this.#bindings.substitute(due));
      return {
        problem: `This query:\n${shown}\nwas recorded only after a write that has not come:\n${write}`,
        mayPass: !own,
      };
    }
    const known = this.#all.filter(fits);
    // A timer's query is kept waiting for the end of the scenario, when it has an answer again.
    const mayPass = !own && (known.some(({ poll }) => poll) || this.#interludeReads().some(fits));
    if (known.some(isWrite)) return { problem: `This write came more often than it was recorded:\n${shown}`, mayPass };
    if (known.length === 0) return { problem: neverRecorded(asked, this.#bindings.substitute(this.#all)), mayPass };
    return {
      problem: `This query was not recorded after the writes that have come, so its answer is not known:\n${shown}`,
      mayPass,
    };
  }
}
