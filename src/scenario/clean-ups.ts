import type { Config } from '../config/config.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import type { Journal } from '../journal/journal.ts';
import { withDeadline } from '../time/deadline.ts';

/** What must be undone when a scenario ends, however it ends. */
export class CleanUps {
  readonly #entries = new Set<{ callback(): unknown; isUsers: boolean }>();
  readonly #config: Config;
  readonly #journal: Journal;
  readonly #announce: () => void;

  /** `announce` marks the place in the timeline where the user's own begin. */
  constructor(config: Config, journal: Journal, announce: () => void) {
    this.#config = config;
    this.#journal = journal;
    this.#announce = announce;
  }

  addUsers(callback: () => unknown): void {
    this.#entries.add({ callback, isUsers: true });
  }

  /** One that is dropped when the result is called, so that a long scenario does not pile them up. */
  unlessForgotten(callback: () => unknown): () => void {
    const entry = { callback, isUsers: false };
    this.#entries.add(entry);
    return () => this.#entries.delete(entry);
  }

  /** In reverse order. Each has a deadline, and every one is attempted. */
  run(): Promise<void> {
    const { remote, timeouts } = this.#config.settings;
    const entries = [...this.#entries].reverse();
    this.#entries.clear();
    if (entries.some(({ isUsers }) => isUsers)) this.#announce();
    return attemptInTurn(
      entries.map(({ callback }) => () => {
        // A fault stops all calls, but here no reset follows that would remove what the scenario made.
        if (remote) this.#journal.reprieve();
        return withDeadline(timeouts.request, 'A clean-up', (async () => callback())());
      }),
    );
  }
}
