import type { Config } from '../config/config.ts';
import type { Journal } from '../journal/journal.ts';
import type { Registry } from '../resource/registry.ts';

/** What it took to get the system ready for a scenario, in milliseconds. */
export interface Timings {
  reset: number;
  startUp?: Record<string, number>;
}

/** What a scenario needs of its lane. */
export interface ScenarioHost {
  readonly config: Config;
  readonly journal: Journal;
  readonly registry: Registry;
  readonly timings: Timings;
  settle(): Promise<void>;
  verify(): Promise<void>;
  conclude(outcome: { readonly passed: boolean }): Promise<void>;
  release(): void;
}
