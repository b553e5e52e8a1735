import type { DeedKind, Meter } from '../actions/meter.ts';
import { messageOf } from '../errors/coldframe-error.ts';
import type { JournalEvent } from '../journal/events.ts';
import { isBadAnswer } from '../report/journal/reading.ts';
import { secretsOf } from '../scenario/record.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { safeToShow } from '../secrets/variables.ts';
import type { Account, Tally } from './tally.ts';

/** Counts and times what one client does. */
export class ClientMeter implements Meter {
  readonly #scenario: Scenario;
  readonly #tally: Tally;
  /** The rest is of the current turn. */
  #counted = new Set<unknown>();
  #badAnswers: string[] = [];
  #last: { account: Account; hasFailed: boolean } | undefined;

  constructor(scenario: Scenario, tally: Tally) {
    this.#scenario = scenario;
    this.#tally = tally;
    scenario.journal.subscribe((event) => this.#countCall(event));
  }

  /** An action fails when it throws, or gets a server error. A condition may meet those while it waits. */
  async measure<T>(kind: DeedKind, name: string, work: () => Promise<T>): Promise<T> {
    const began = performance.now();
    const badBefore = this.#badAnswers.length;
    let problem: unknown;
    try {
      const result = await work();
      if (kind === 'action') problem = this.#badAnswers[badBefore];
      return result;
    } catch (error) {
      problem = error ?? 'It threw nothing that can be shown.';
      throw error;
    } finally {
      const account = this.#tally.account(kind, name);
      account.record(performance.now() - began);
      if (problem !== undefined) this.#fail(account, problem);
      this.#last = { account, hasFailed: problem !== undefined };
    }
  }

  /** Runs a start, a choice or the clean-ups, and then forgets their events. Returns whether it threw nothing. */
  async turn(behaviour: string, work: () => unknown): Promise<boolean> {
    const { journal } = this.#scenario;
    try {
      await work();
      const [problem] = this.#counted.size > 0 ? [] : [...journal.faults, ...(this.#last ? [] : this.#badAnswers)];
      if (problem) this.#blame(behaviour, problem);
      return true;
    } catch (error) {
      if (!this.#counted.has(error)) this.#blame(behaviour, error);
      return false;
    } finally {
      journal.clear();
      this.#counted = new Set();
      this.#badAnswers = [];
      this.#last = undefined;
    }
  }

  /** A check that follows an action, as in `(await book(ana)).expectStatus(201)`, is about that action. */
  #blame(behaviour: string, error: unknown): void {
    if (this.#last?.hasFailed) return;
    const account = this.#last?.account ?? this.#tally.account('behaviour', behaviour);
    if (!this.#last) account.count++;
    this.#fail(account, error);
  }

  #fail(account: Account, problem: unknown): void {
    this.#counted.add(problem);
    account.fail(() => safeToShow(messageOf(problem), secretsOf(this.#scenario)));
  }

  #countCall(event: JournalEvent): void {
    if (event.kind === 'http-request' || event.kind === 'grpc-request') this.#tally.callsTo(event.to).sent++;
    if (event.kind !== 'http-response' && event.kind !== 'grpc-response' && event.kind !== 'call-failed') return;
    const answer = event.kind === 'call-failed' ? 'no answer' : `${event.status}`;
    const { answers } = this.#tally.callsTo(event.from);
    answers[answer] = (answers[answer] ?? 0) + 1;
    if (isBadAnswer(event)) this.#badAnswers.push(`A call to "${event.from}" got ${answer}.`);
  }
}
