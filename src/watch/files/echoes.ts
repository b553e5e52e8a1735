import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

/** A person may well save one file during several runs in a row, above all one that they have saved before. */
const RUNS_IN_A_ROW = { edited: 10, other: 3 };

export interface Change {
  readonly path: string;
  /** When it was noticed. */
  readonly time: number;
  readonly isNewOrGone: boolean;
}

/** Tells what a run wrote itself, such as the output of `prepare`, from what the user saved. */
export class Echoes {
  readonly #onFound: (path: string) => void;
  /** The content with which each file last caused a run. */
  readonly #digests = new Map<string, string>();
  /** Those that have changed while nothing ran. */
  readonly #edited = new Set<string>();
  readonly #streaks = new Map<string, { run: number; length: number }>();
  readonly #told = new Set<string>();
  #run = { number: 0, ended: 0 };

  constructor(onFound: (path: string) => void) {
    this.#onFound = onFound;
  }

  beginRun(): void {
    this.#run = { number: this.#run.number + 1, ended: Number.POSITIVE_INFINITY };
  }

  endRun(): void {
    this.#run.ended = Date.now();
  }

  isEcho({ path, time, isNewOrGone }: Change): boolean {
    const digest = digestOf(path);
    const isSame = this.#digests.get(path) === digest;
    this.#digests.set(path, digest);
    // A bundler gives each build's files new names.
    const key = isNewOrGone ? dirname(path) : path;
    if (time > this.#run.ended) {
      this.#edited.add(path);
      for (const each of [path, dirname(path)]) this.#streaks.delete(each);
      return false;
    }
    const isEdited = this.#edited.has(path);
    const most = isEdited ? RUNS_IN_A_ROW.edited : RUNS_IN_A_ROW.other;
    const { run, length } = this.#streaks.get(key) ?? { run: -1, length: 0 };
    const since = this.#run.number - run;
    const streak = since === 0 || length >= most ? length : since === 1 ? length + 1 : 1;
    this.#streaks.set(key, { run: this.#run.number, length: streak });
    // The user may have changed it and changed it back, and the run may have read what was between.
    if (isSame && (!isEdited || streak > 1)) return true;
    if (streak < most) return false;
    if (!this.#told.has(key)) this.#onFound(key);
    this.#told.add(key);
    return true;
  }
}

function digestOf(path: string): string {
  try {
    return statSync(path).isFile() ? createHash('sha256').update(readFileSync(path)).digest('hex') : 'no file';
  } catch {
    return 'gone';
  }
}
