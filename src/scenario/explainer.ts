import type { Journal } from '../journal/journal.ts';
import { evidence } from '../report/evidence.ts';
import { UnavailableError } from '../resource/unavailable.ts';
import { endsWithin, unlessAborted } from '../time/deadline.ts';
import { explainFailure, ScenarioFailure } from './failure.ts';
import { recordOf, secretsOf } from './record.ts';
import type { Scenario } from './scenario.ts';

/** A dying service's exit and last log lines reach us a moment after the step that it failed. */
const WAIT_FOR_LOGS = 30;
const WAIT_FOR_EXIT = 500;
const WAIT_FOR_OBSERVERS = 2000;

/** Gathers the evidence for a scenario's failures, and tells each fault and the timeline once. */
export class Explainer {
  readonly #scenario: Scenario;
  readonly #journal: Journal;
  readonly #location: string | undefined;
  readonly #explanations = new Map<unknown, Promise<Error>>();
  readonly #told = new Set<Error>();
  #hasExplained = false;

  constructor(scenario: Scenario, journal: Journal, location: string | undefined) {
    this.#scenario = scenario;
    this.#journal = journal;
    this.#location = location;
  }

  get hasExplained(): boolean {
    return this.#hasExplained;
  }

  get untoldFaults(): Error[] {
    return this.#journal.faults.filter((fault) => !this.#told.has(fault));
  }

  /** Nested steps catch the same fault at the same moment, and must tell it alike. */
  explain(error: unknown): Promise<Error> {
    if (error instanceof ScenarioFailure) return Promise.resolve(error);
    if (error instanceof UnavailableError && this.#journal.faults.length === 0) return Promise.resolve(error);
    const explanation = this.#explanations.get(error) ?? this.#withEvidence(error);
    this.#explanations.set(error, explanation);
    return explanation;
  }

  async #withEvidence(error: unknown): Promise<Error> {
    await this.#awaitLateEvidence();
    const faults = this.untoldFaults;
    for (const fault of faults) this.#told.add(fault);
    const secrets = secretsOf(this.#scenario);
    const sections = this.#hasExplained ? [] : evidence(recordOf(this.#scenario, secrets), this.#location);
    this.#hasExplained = true;
    return explainFailure(error, faults, sections, secrets);
  }

  async #awaitLateEvidence(): Promise<void> {
    const { events, signal } = this.#journal;
    const lastCall = events.findLast(({ kind }) => kind !== 'log' && kind !== 'note');
    const hasLostConnection =
      lastCall?.kind === 'call-failed' || (lastCall?.kind === 'grpc-response' && lastCall.status === 'UNAVAILABLE');
    const fault = unlessAborted(signal, new Promise(() => {})).catch(() => {});
    await endsWithin(hasLostConnection ? WAIT_FOR_EXIT : WAIT_FOR_LOGS, fault);
    // Evidence that cannot be had must not hide the failure itself.
    const observations = this.#scenario.registry.list().map(async ({ resource }) => resource.observe?.());
    await endsWithin(WAIT_FOR_OBSERVERS, Promise.allSettled(observations));
  }
}
