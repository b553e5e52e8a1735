import {
  type Description,
  type Interlude,
  type Query,
  queriesOf,
  type StartUpFile,
  statementKey,
} from '../snapshot/format.ts';
import { requestKey } from '../snapshot/generated.ts';
import type { Take } from './take.ts';

type Content = Omit<StartUpFile, 'format' | 'migrations' | 'fixtures'>;

const keyOf = (query: Query): string => requestKey(query, { anyUuid: true });

/** What a lane has recorded outside of its scenarios. */
export class StartUpNotes {
  server: Record<string, string> = {};
  readonly #interludes: Record<Interlude, Query[]> = { start: [], restart: [], shutdown: [] };
  readonly #connect = new Map<string, Query>();
  readonly #statements = new Map<string, Description>();

  /** The first start, restart and shutdown are kept whole. Later ones add the queries that are new. */
  addInterlude(interlude: Interlude, take: Take): void {
    const queries = queriesOf(take.steps()).map(({ poll: _poll, times: _times, ...query }) => query);
    this.#interludes[interlude] = withMore(this.#interludes[interlude], queries, keyOf);
    for (const [key, description] of take.descriptions) this.#statements.set(key, description);
  }

  addConnect(query: Query, descriptions: readonly Description[]): void {
    this.#connect.set(keyOf(query), query);
    for (const each of descriptions) if (each.sql === query.sql) this.#statements.set(statementKey(each), each);
  }

  /** Keeps from the stored file what other lanes and runs have met, and this one has not. */
  mergedWith(stored: StartUpFile | undefined): Content {
    const { start, restart, shutdown } = this.#interludes;
    return {
      server: Object.keys(this.server).length > 0 ? this.server : (stored?.server ?? {}),
      start,
      restart: withMore(restart, stored?.restart, keyOf),
      shutdown: withMore(shutdown, stored?.shutdown, keyOf),
      connect: sortedBy(withMore([...this.#connect.values()], stored?.connect, keyOf), keyOf),
      statements: sortedBy(withMore([...this.#statements.values()], stored?.statements, statementKey), statementKey),
    };
  }
}

function withMore<T>(items: readonly T[], more: readonly T[] | undefined, key: (item: T) => string): T[] {
  const known = new Set(items.map(key));
  return [...items, ...(more ?? []).filter((item) => !known.has(key(item)))];
}

export function sortedBy<T>(items: readonly T[], key: (item: T) => string): T[] {
  return items.toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
}
