import type { Config, Variables } from '../../config/config.ts';

export interface Leftover {
  /** Reads like "container coldframe-1a2b-db-1". */
  readonly what: string;
  remove(): Promise<void>;
}

export interface Search {
  /** Undefined outside a project. */
  readonly config: Config | undefined;
  readonly variables: Variables;
  /** Set when caches are to go too. */
  readonly cacheDirectory: string | undefined;
  /** A lane whose fate cannot be known, which the user declares dead. */
  readonly lane: string | undefined;
  /** Tells what was left alone, or not looked at, and why. */
  note(text: string): void;
}

export type Found = (leftover: Leftover) => Promise<void>;

/** Finds one sort of leftover, and hands each to `found`, in the order in which they can be removed. */
export type Finder = (search: Search, found: Found) => Promise<void>;
