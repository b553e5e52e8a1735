import type { Scenario } from '../scenario/scenario.ts';
import { WAIT_PREFIX } from './notation.ts';
import type { StepInput } from './step-input.ts';

/** One definition serves Cucumber, `coldframe steps`, editor completion and docs/steps.md. */
export interface BuiltInStep {
  /** See notation.ts. */
  readonly notation: string;
  /** It also reads `within 30 seconds, …` and `for 2 seconds, …`, which `input.wait` then holds. */
  readonly waits?: boolean;
  /** A sentence or two for the reference. */
  readonly summary: string;
  /** Gherkin, keyword first, with its doc string or table if it has one. */
  readonly example: string;
  run(scenario: Scenario, input: StepInput): unknown;
}

export function fullNotation({ notation, waits }: BuiltInStep): string {
  return waits ? WAIT_PREFIX + notation : notation;
}
