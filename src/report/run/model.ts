import type { StoredJournal } from '../journal/format.ts';

/** From best to worst. A scenario is `unfinished` when the run ended before or during it. */
export const STATUSES = ['passed', 'skipped', 'pending', 'undefined', 'ambiguous', 'unfinished', 'failed'] as const;
export type Status = (typeof STATUSES)[number];

export function isProblem(status: Status): boolean {
  return status !== 'passed' && status !== 'skipped';
}

export interface Attachment {
  readonly mediaType: string;
  readonly body: string;
  readonly isBase64: boolean;
  readonly fileName?: string;
}

/** Every time in this model is in milliseconds. */
export interface Outcome {
  readonly status: Status;
  readonly duration: number;
  /** Why it failed; for an undefined step, a snippet. */
  readonly message?: string;
}

export interface StepRun extends Outcome {
  readonly kind: 'before' | 'step' | 'after';
  /** What a journal event's `step` refers to. Hooks have none. */
  readonly index?: number;
  /** Its line in the feature file. A Background's steps and hooks have none. */
  readonly ownLine?: number;
  readonly keyword: string;
  /** For a hook, its name or its place. */
  readonly text: string;
  readonly docString?: string;
  readonly table?: readonly (readonly string[])[];
  /** All but the journal. */
  readonly attachments: readonly Attachment[];
}

export interface Attempt {
  readonly status: Status;
  readonly startedAt: number;
  readonly duration: number;
  readonly worker?: string;
  readonly steps: readonly StepRun[];
  /** Parsed and checked at first use. Undefined when the scenario never began. */
  readonly journal: StoredJournal | undefined;
}

export interface ScenarioRun {
  /** "features/a.feature:12", which also selects it on the command line. An Examples row has its own line. */
  readonly id: string;
  readonly uri: string;
  readonly line: number;
  readonly feature: string;
  readonly name: string;
  /** Whether it is a row of an outline's Examples. */
  readonly isExample: boolean;
  readonly tags: readonly string[];
  /** That of its last attempt. */
  readonly status: Status;
  readonly passedOnRetry: boolean;
  /** Of all attempts. */
  readonly duration: number;
  readonly attempts: readonly Attempt[];
}

export interface RunHook extends Outcome {
  readonly kind: 'start-up' | 'teardown';
  readonly worker?: string;
}

export interface Run {
  readonly startedAt: number | undefined;
  readonly duration: number;
  /** False when the messages stop before the end of the run. */
  readonly isFinished: boolean;
  /** Cucumber's verdict, and no `problems`. */
  readonly success: boolean;
  /** Those selected, in the order in which they were handed out. */
  readonly scenarios: readonly ScenarioRun[];
  readonly hooks: readonly RunHook[];
  /** What is wrong with the run as a whole, such as a feature file that does not parse. */
  readonly problems: readonly string[];
  /** Those that belong to no scenario. */
  readonly attachments: readonly Attachment[];
}

/** The run's and every step's attachments of one type. */
export function attachmentsOf(run: Run, mediaType: string): Attachment[] {
  const steps = run.scenarios.flatMap(({ attempts }) => attempts.flatMap((attempt) => attempt.steps));
  return [run, ...steps].flatMap(({ attachments }) => attachments.filter((each) => each.mediaType === mediaType));
}

/** What the steps and hooks of an attempt said went wrong. */
export function failureOf(attempt: Pick<Attempt, 'steps'> | undefined): string {
  return (attempt?.steps ?? []).flatMap(({ message }) => message ?? []).join('\n\n');
}

/** What went wrong outside any scenario, each thing once. */
export function runFailures(run: Run): { title: string; message: string }[] {
  const hooks = run.hooks.filter(({ status }) => status === 'failed');
  const failures = [
    ...hooks.map(({ kind, message = '' }) => ({ title: `The ${kind} failed`, message })),
    ...run.problems.map((message) => ({ title: 'The run failed', message })),
  ];
  if (failures.length > 0) return [...new Map(failures.map((failure) => [failure.message, failure])).values()];
  const isExplained = run.success || run.scenarios.some(({ status }) => isProblem(status) && status !== 'unfinished');
  if (isExplained && run.isFinished) return [];
  return [{ title: 'The run failed', message: 'Cucumber or one of its workers ended early. Its output may say why.' }];
}
