import { AssertionError } from 'chai';
import { NO_LIMIT } from '../config/attach.ts';
import { indent } from '../errors/coldframe-error.ts';
import type { Journal } from '../journal/journal.ts';
import { safeToShow } from '../secrets/variables.ts';
import { endsWithin, OVER, startTimer, unlessAborted } from '../time/deadline.ts';
import { formatDuration } from '../time/duration.ts';

/** Time for a check that is under way at the deadline to give its answer. */
const OVERTIME = 1000;
const REMINDER = 3000;

/** In milliseconds. */
export interface Wait {
  /** How long the claim may take to hold. Default: `timeouts.wait`. */
  readonly within?: number;
  /** The claim must hold at once, and throughout this time. */
  readonly for?: number;
}

export interface Claim<T> {
  /** Throws an AssertionError while the claim does not hold. Any other error ends the wait at once. */
  check(signal: AbortSignal): T | Promise<T>;
  /** Where `check` looks. Claims on the journal wake when it grows; anything `elsewhere` is polled. */
  readonly looksAt: 'journal' | 'elsewhere';
  /** Claims that later events can overturn. They watch for a quiet period, and are checked again at the end. */
  readonly about?: 'absence' | 'count';
}

/** A claim's failure that no waiting can mend, such as one call too many. */
export class Refutation extends AssertionError<unknown> {}

export function isAssertionError(error: unknown): error is Error {
  // By name, since users' own chai and node:assert each have a class of their own.
  return error instanceof Error && error.name === 'AssertionError';
}

/** Beside an attached service, not even a step's own limit may end a wait. */
export function limitOf({ within }: Wait, defaults: { readonly wait: number }): number {
  return defaults.wait === NO_LIMIT ? NO_LIMIT : (within ?? defaults.wait);
}

/** Waits until the claim holds, and ends the moment it does. */
export async function waitForClaim<T>(
  claim: Claim<T>,
  wait: Wait,
  journal: Journal,
  defaults: { readonly wait: number; readonly quiet: number },
): Promise<T> {
  const watch = new Watch(claim, journal);
  try {
    // "Within 2 seconds, no message" can only mean that none comes in that time.
    const throughout = wait.for ?? (claim.about === 'absence' ? wait.within : undefined);
    const mustWait = throughout === undefined || (wait.for !== undefined && wait.within !== undefined);
    const result = mustWait ? await watch.untilItHolds(limitOf(wait, defaults)) : await watch.check(defaults.wait);
    const period = throughout ?? (claim.about ? defaults.quiet : 0);
    return period > 0 ? await watch.whileItHolds(period, defaults.wait) : result;
  } finally {
    watch.end();
  }
}

class Watch<T> {
  readonly #claim: Claim<T>;
  readonly #doom: AbortSignal;
  readonly #over = new AbortController();
  readonly #unsubscribe: () => void;
  #hasNews = false;
  #wake: (() => void) | undefined;
  #pollInterval = 2;
  #reminder: NodeJS.Timeout | undefined;

  constructor(claim: Claim<T>, journal: Journal) {
    this.#claim = claim;
    this.#doom = journal.signal;
    this.#unsubscribe = journal.subscribe(() => {
      if (claim.looksAt !== 'journal') return;
      this.#hasNews = true;
      this.#wake?.();
    });
  }

  async untilItHolds(limit: number): Promise<T> {
    const deadline = performance.now() + limit;
    let lastFailure: Error | undefined;
    // A claim that will never hold would otherwise wait without a word.
    if (limit === NO_LIMIT) this.#reminder = startTimer(REMINDER, () => remind(lastFailure));
    for (;;) {
      try {
        return await this.check(deadline - performance.now(), lastFailure);
      } catch (error) {
        this.#doom.throwIfAborted();
        if (!isAssertionError(error) || error instanceof Refutation) throw error;
        if (performance.now() >= deadline) throw reworded(error, `Waited ${formatDuration(limit)}.`);
        lastFailure = error;
      }
      await this.#nextChance(deadline);
    }
  }

  async whileItHolds(period: number, patience: number): Promise<T> {
    const began = performance.now();
    for (;;) {
      await this.#nextChance(began + period);
      const isLast = performance.now() >= began + period;
      try {
        const result = await this.check(patience);
        if (isLast) return result;
      } catch (error) {
        this.#doom.throwIfAborted();
        if (!isAssertionError(error)) throw error;
        throw reworded(
          error,
          `It held at first, and stopped holding after ${formatDuration(performance.now() - began)}.`,
        );
      }
    }
  }

  async check(timeLeft: number, lastFailure?: Error): Promise<T> {
    this.#doom.throwIfAborted();
    this.#hasNews = false;
    const result = this.#claim.check(this.#over.signal);
    if (!(result instanceof Promise)) return result;
    if (await endsWithin(Math.max(0, timeLeft) + OVERTIME, unlessAborted(this.#doom, result))) return result;
    throw new AssertionError(`The check got no answer.${lastFailure ? ` Before that:\n${lastFailure.message}` : ''}`);
  }

  end(): void {
    clearTimeout(this.#reminder);
    this.#unsubscribe();
    this.#over.abort(OVER);
  }

  async #nextChance(deadline: number): Promise<void> {
    let delay = deadline - performance.now();
    if (this.#claim.looksAt === 'elsewhere') {
      delay = Math.min(delay, this.#pollInterval);
      this.#pollInterval = Math.min(100, this.#pollInterval * 1.5);
    }
    let timer: NodeJS.Timeout | undefined;
    const chance = new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = startTimer(this.#hasNews ? 0 : Math.ceil(delay), resolve);
    });
    try {
      await unlessAborted(this.#doom, chance);
    } finally {
      clearTimeout(timer);
    }
  }
}

function remind(failure: Error | undefined): void {
  const reason = indent(failure?.message ?? 'The check has had no answer.');
  process.stderr.write(safeToShow(`coldframe: Still waiting, with no time limit:\n${reason}\n`));
}

function reworded(error: Error, addition: string): Error {
  const message = `${error.message}\n${addition}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
  return error;
}
