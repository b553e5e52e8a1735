/** Stays up to date for as long as the stub is in its book. */
export interface StubUse {
  readonly hasAnswered: boolean;
}

interface Entry<Stub> {
  readonly stub: Stub;
  /** Undefined for a plain stub, which never runs out. */
  left: number | undefined;
  hasAnswered: boolean;
}

/** One scenario's stubs on one mock. Counted stubs answer first, in the order written; then the newest plain one. */
export class StubBook<Stub> {
  #entries: Entry<Stub>[] = [];

  add(stub: Stub, times?: number): StubUse {
    const entry = { stub, left: times, hasAnswered: false };
    this.#entries.push(entry);
    return entry;
  }

  /** The stub that answers, which uses up one of its turns. */
  take(fits: (stub: Stub) => boolean): Stub | undefined {
    const entry =
      this.#entries.find(({ stub, left }) => left !== undefined && left > 0 && fits(stub)) ??
      this.#entries.findLast(({ stub, left }) => left === undefined && fits(stub));
    if (!entry) return undefined;
    if (entry.left) entry.left--;
    entry.hasAnswered = true;
    return entry.stub;
  }

  /** For showing beside a call that nothing answered. */
  list(): { stub: Stub; isUsedUp: boolean }[] {
    return this.#entries.map(({ stub, left }) => ({ stub, isUsedUp: left === 0 }));
  }

  clear(): void {
    this.#entries = [];
  }
}
