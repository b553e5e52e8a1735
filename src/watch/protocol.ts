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
  /** Every file of the user's that the worker has imported, and can therefore never load again. */
  readonly modules: readonly string[];
}

export type Order = { readonly run: RunOrder } | { readonly stop: true };
export type Answer = { readonly result: RunResult } | { readonly files: SuiteFiles };
