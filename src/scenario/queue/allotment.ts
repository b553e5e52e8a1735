import { pairUp } from '../../match/pairing.ts';
import { stringifyJson } from '../../values/json.ts';
import type { ValueObject } from '../../values/value.ts';
import type { QueueMessage } from './message.ts';

/** The captures if the message fits, or else undefined. */
export type Fit = (message: QueueMessage) => ValueObject | undefined;

export interface Allotted {
  readonly message: QueueMessage;
  readonly captures: ValueObject;
}

/** Gives each claim of a scenario a message of its own, moving earlier claims to other messages where that helps. */
export class Allotment {
  readonly #claims: Fit[] = [];

  /** Enters the claim and returns its message, or returns undefined and changes nothing. */
  take(fit: Fit, messages: readonly QueueMessage[]): Allotted | undefined {
    const claims = [...this.#claims, fit];
    const all = [...messages.keys()];
    const pairs = pairUp(
      claims.map(() => all),
      (claim, index) => claims[claim]?.(messages[index] as QueueMessage) !== undefined,
    );
    const message = messages[pairs.get(claims.length - 1) ?? -1];
    const captures = message && fit(message);
    if (pairs.size < claims.length || !message || !captures) return undefined;
    // Later steps rely on what it captured, so it may only move to a message that gives the same.
    const kept = stringifyJson(captures);
    this.#claims.push((other) => {
      const theirs = fit(other);
      return theirs && stringifyJson(theirs) === kept ? theirs : undefined;
    });
    return { message, captures };
  }
}
