// What `coldframe watch` and its worker process tell each other.

/** The user's choice of scenarios, in Cucumber's terms. */
export interface Selection {
  readonly paths: readonly string[];
  readonly tags?: string;
  readonly name?: string;
}

export interface RunOrder {
  readonly selection: Selection;
  /** Absolute paths. When given, only the selected scenarios of these files run. */
  readonly features?: readonly string[];
  /** Services and databases whose files have changed. */
  readonly changed: readonly string[];
  /** Absolute paths of the code that has changed: support files, and whatever this process has imported. */
  readonly modules: readonly string[];
  /** The ids of scenarios that run before the others. */
  readonly first: readonly string[];
}

export interface RunResult {
  /** "broken" is a run in which no scenario could begin. */
  readonly verdict: 'passed' | 'failed' | 'broken' | 'empty';
  readonly passed: readonly string[];
  readonly failed: readonly string[];
  /** Every selected scenario, whether or not it ran. Undefined when that is not known. */
  readonly selected?: readonly string[];
}

/** Absolute paths of what Cucumber reads. */
export interface SuiteFiles {
  readonly featureFolders: readonly string[];
  readonly supportFolders: readonly string[];
  /** Every file of the user's that the worker has imported. */
  readonly modules: readonly string[];
}

export interface Outcome {
  readonly result: RunResult;
  /** Undefined when Cucumber's configuration does not load, which only a new process can try again. */
  readonly files: SuiteFiles | undefined;
}

export type Order = { readonly run: RunOrder } | { readonly stop: true };
/** With an obstacle nothing has run, and it says why that takes a new process. */
export type Answer = Outcome | { readonly obstacle: string };
