import type { Journal } from '../journal/journal.ts';
import { CrashError } from '../runtimes/supervisor.ts';
import { safeToShow } from '../secrets/variables.ts';

const SWEEP_INTERVAL = 100;
const MOST_FAULTS = 5;

/** Empties a lane's journal as it fills, and keeps the first few faults: a crash, a call that no mock answers. */
export class LaneWatch {
  readonly faults = new Set<string>();
  readonly #journal: Journal;
  readonly #onCrash: () => void;
  readonly #timer = setInterval(() => this.#sweep(), SWEEP_INTERVAL);

  constructor(journal: Journal, onCrash: () => void) {
    this.#journal = journal;
    this.#onCrash = onCrash;
  }

  end(): void {
    clearInterval(this.#timer);
    this.#sweep();
  }

  #sweep(): void {
    for (const fault of this.#journal.faults) {
      if (fault instanceof CrashError) this.#onCrash();
      if (fault instanceof CrashError || this.faults.size < MOST_FAULTS) this.faults.add(safeToShow(fault.message));
    }
    this.#journal.clear();
  }
}
