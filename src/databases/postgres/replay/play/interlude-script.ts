import { type Interlude, type Query, queriesOf, type ScenarioFile, type StartUpFile } from '../snapshot/format.ts';
import { Bindings } from './bindings.ts';
import { neverRecorded } from './mismatch.ts';
import type { Question, Ruling, Script } from './script.ts';

/** Where an interlude's queries are looked up, its own recording first. `last` is the scenario before it. */
export function recordingsFor(interlude: Interlude, startUp: StartUpFile, last: ScenarioFile | undefined): Query[][] {
  const { start, restart, shutdown, connect } = startUp;
  // A poll may outlast its scenario.
  const polls = queriesOf(last?.steps ?? []).filter(({ poll, kind }) => poll || kind === 'session');
  return {
    start: [start, connect, restart, shutdown],
    restart: [restart, connect, start, shutdown, polls],
    shutdown: [shutdown, connect, restart, start, polls],
  }[interlude];
}

/**
 * Plays a start, restart or shutdown. Which services take part in one depends on the scenario before it, so a query
 * may come out of turn, or from the recording of another interlude.
 */
export class InterludeScript implements Script {
  readonly #recordings: readonly (readonly Query[])[];
  readonly #bindings: Bindings;
  readonly #used = new Set<Query>();

  /** The first recording that has a query answers it. */
  constructor(recordings: readonly (readonly Query[])[], constants: ReadonlySet<string>) {
    this.#recordings = recordings;
    this.#bindings = new Bindings(recordings, constants);
  }

  rule({ asked }: Question): Ruling {
    for (const queries of this.#recordings) {
      const found = this.#choose(queries, (query) => this.#bindings.matches(query, asked));
      if (!found) continue;
      this.#used.add(found);
      return { answer: this.#bindings.accept(found, asked) };
    }
    return { problem: neverRecorded(asked, this.#recordings.flat()) };
  }

  missing(): Query[] {
    return (this.#recordings[0] ?? []).filter((query) => query.kind === 'write' && !this.#used.has(query));
  }

  /** The answer from between the writes that have come and those that have not, or else the closest to that. */
  #choose(queries: readonly Query[], fits: (query: Query) => boolean): Query | undefined {
    const isUnused = (query: Query): boolean => !this.#used.has(query);
    const due = queries.findIndex((query) => query.kind === 'write' && isUnused(query));
    const reached = due < 0 ? queries : queries.slice(0, due + 1);
    const present = reached.slice(reached.findLastIndex((query) => query.kind === 'write' && !isUnused(query)) + 1);
    return (
      present.filter(isUnused).find(fits) ??
      reached.findLast((query) => query.kind !== 'write' && fits(query)) ??
      queries.filter(isUnused).find(fits) ??
      queries.findLast(fits)
    );
  }
}
