import type { ScenarioRun } from '../run/model.ts';

/** How many scenarios' steps and journals are packed together, and unpacked when one of them is opened. */
export const CHUNK_SIZE = 20;

/** A further part of the overview, such as coverage. */
export interface Section {
  readonly title: string;
  readonly summary?: string;
  readonly tables: readonly Table[];
}

export interface Table {
  readonly caption?: string;
  readonly columns: readonly string[];
  /** `tone` colours the row. `scenario` is an id that its first cell links to. */
  readonly rows: readonly {
    readonly cells: readonly string[];
    readonly tone?: 'good' | 'warning' | 'bad';
    readonly scenario?: string;
  }[];
}

export interface Entry extends Omit<ScenarioRun, 'attempts'> {
  /** The first line of its failure. */
  readonly headline: string;
  /** Its steps and what failed, for the search. */
  readonly words: string;
}

/** Milliseconds, summed over all lanes. */
export type TimeSpent = Readonly<Record<'Start-up' | 'Resets' | 'Steps' | 'Hooks' | 'Teardown', number>>;

/** What the page needs at once. */
export interface PageData {
  readonly success: boolean;
  readonly startedAt: number | undefined;
  readonly duration: number;
  readonly environment: string | undefined;
  readonly failures: readonly { readonly title: string; readonly message: string }[];
  readonly time: TimeSpent;
  readonly sections: readonly Section[];
  /** Those with problems first. */
  readonly entries: readonly Entry[];
}
