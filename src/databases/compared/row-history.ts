import { createHash } from 'node:crypto';
import type { ResourceContext } from '../../resource/resource.ts';
import type { ValueObject } from '../../values/value.ts';

/** For each table and each look. */
const MOST_EVENTS = 100;

/** A table's rows by their identity. Two rows are equal when their prints are. */
export type Rows<R> = ReadonlyMap<string, { readonly print: string; readonly row: R }>;

export interface Change<R> {
  readonly before?: R;
  readonly after?: R;
}

/** Without `idOf`, a row is known by all of its values, and equal ones are counted. */
export function indexRows<R>(rows: Iterable<R>, printOf: (row: R) => string, idOf = printOf): Rows<R> {
  const indexed = new Map<string, { print: string; row: R }>();
  const repeats = new Map<string, number>();
  for (const row of rows) {
    const id = idOf(row);
    if (indexed.has(id)) repeats.set(id, (repeats.get(id) ?? 0) + 1);
    indexed.set(repeats.has(id) ? `${id}#${repeats.get(id)}` : id, { print: printOf(row), row });
  }
  return indexed;
}

export function changesBetween<R>(earlier: Rows<R>, later: Rows<R>): Change<R>[] {
  const changes: Change<R>[] = [];
  if (earlier === later) return changes;
  for (const [id, { print, row }] of later) {
    const before = earlier.get(id);
    if (before?.print !== print) changes.push({ before: before?.row, after: row });
  }
  for (const [id, { row }] of earlier) if (!later.has(id)) changes.push({ before: row });
  return changes;
}

export function digest(parts: Iterable<string>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part}\n`);
  return hash.digest('hex');
}

/** One table's rows at the baseline and at the last look. */
export class RowHistory<R> {
  readonly baseline: Rows<R>;
  #seen: Rows<R>;
  readonly #table: string;
  readonly #show: (row: R) => ValueObject;
  readonly #context: ResourceContext;

  constructor(table: string, baseline: Rows<R>, show: (row: R) => ValueObject, context: ResourceContext) {
    this.baseline = baseline;
    this.#seen = baseline;
    this.#table = table;
    this.#show = show;
    this.#context = context;
  }

  get seen(): Rows<R> {
    return this.#seen;
  }

  /** Takes these as its present rows, and journals how they differ from the last ones. */
  report(rows: Rows<R>, isSetUp: (change: Change<R>) => boolean = () => false): void {
    const { journal, name: database } = this.#context;
    // The service's changes come first, so that the limit never hides them.
    const changes = changesBetween(this.#seen, rows).sort((a, b) => Number(isSetUp(a)) - Number(isSetUp(b)));
    this.#seen = rows;
    for (const change of changes.slice(0, MOST_EVENTS)) {
      const { before, after } = change;
      const images = { ...(before && { before: this.#show(before) }), ...(after && { after: this.#show(after) }) };
      journal.record({
        kind: 'row',
        database,
        table: this.#table,
        ...images,
        ...(isSetUp(change) && { isSetUp: true }),
      });
    }
    if (changes.length <= MOST_EVENTS) return;
    const text = `changed ${changes.length - MOST_EVENTS} more rows of ${this.#table}`;
    journal.record({ kind: 'note', source: database, text });
  }

  /** Takes these as its present rows, and tells nobody. */
  accept(rows: Rows<R>): void {
    this.#seen = rows;
  }

  /** What leads from the baseline to the last look. */
  changes(): Change<R>[] {
    return changesBetween(this.baseline, this.#seen);
  }
}
