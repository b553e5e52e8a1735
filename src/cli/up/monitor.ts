import type { Journal } from '../../journal/journal.ts';
import { CrashError } from '../../runtimes/supervisor.ts';
import { safeToShow } from '../../secrets/variables.ts';

const SWEEP_INTERVAL = 100;

/** Tells on standard error what the services log and what goes wrong, while no scenario is there to be failed. */
export class Monitor {
  sawCrash = false;
  readonly #journal: Journal;
  #timer: NodeJS.Timeout | undefined;

  constructor(journal: Journal) {
    this.#journal = journal;
    journal.subscribe((event) => {
      if (event.kind === 'log') console.error(safeToShow(`${event.source} | ${event.text}`));
    });
  }

  /** During start-up the lane reads the faults itself. */
  takeOverFaults(): void {
    this.#timer = setInterval(() => this.#sweep(), SWEEP_INTERVAL);
  }

  handBackFaults(): void {
    clearInterval(this.#timer);
    this.#sweep();
  }

  /** Forgetting what has been told keeps memory flat, however long the system is up. */
  #sweep(): void {
    for (const fault of this.#journal.faults) {
      this.sawCrash ||= fault instanceof CrashError;
      console.error(safeToShow(`coldframe: ${fault.message}`));
    }
    this.#journal.clear();
  }
}
