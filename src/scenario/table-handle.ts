import { AssertionError } from 'chai';
import type { Row } from '../databases/cells.ts';
import { type Column, type Database, type Nouns, type Sighting, SQL_NOUNS, type Table } from '../databases/database.ts';
import { expectedCell, expectedRows, holdsJson, holdsText } from '../databases/expected-rows.ts';
import { findColumn, findTable } from '../databases/find.ts';
import { checkRowCount } from '../databases/row-limit.ts';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import { arrayPattern, compare, fillValue, formatDifferences, objectPattern, showValue } from '../match/index.ts';
import { isValueObject, type ValueObject } from '../values/value.ts';
import type { Wait } from './claim.ts';
import type { Scenario } from './scenario.ts';

export type RowsMode = 'contains' | 'contains exactly';

/** A Gherkin table as written: column names, then rows of text, which may hold placeholders. */
type Grid = readonly (readonly string[])[];

const MOST_SHOWN = 5;

/** One table, view or collection. Values are written, read and compared by their column's type. */
export class TableHandle {
  readonly #scenario: Scenario;
  readonly #database: Database;
  readonly #name: string;
  readonly #nouns: Nouns;

  /** @internal */
  constructor(scenario: Scenario, database: Database, name: string) {
    this.#scenario = scenario;
    this.#database = database;
    this.#name = name;
    this.#nouns = database.store.nouns ?? SQL_NOUNS;
    scenario.claims.watchAll(this);
  }

  /** A column that a row leaves out comes from the table's default row, or else from the column's own default. */
  async insert(rows: Row | readonly Row[]): Promise<void> {
    const list: readonly unknown[] = Array.isArray(rows) ? rows : [rows];
    if (!list.every(isValueObject)) throw new ColdframeError('Each row must be a map from columns to values.');
    await this.#insert(await this.#find(), list);
  }

  /** As `insert`, from a Gherkin table's `raw()`. Placeholders are filled in. */
  async insertTable(grid: Grid): Promise<void> {
    const table = await this.#find();
    const rows = readGrid(table, grid, (column, cell) => {
      if (column && (cell === '{{null}}' || (cell === '' && !holdsText(column)))) return null;
      if (column && holdsJson(column, cell)) return this.#scenario.fill(cell, 'json');
      return fillValue(cell, this.#scenario.variables);
    });
    await this.#insert(table, rows.map(Object.fromEntries));
  }

  /** Every row, in the order of the primary key. `T` is your own word for a row. */
  async rows<T = ValueObject>(): Promise<T[]> {
    return (await this.#read(await this.#find())) as T[];
  }

  /** Only the columns that a row names are compared. Strings may hold placeholders. */
  async expectRows(mode: RowsMode, rows: unknown, wait: Wait = {}): Promise<void> {
    await this.#expect(await this.#sight(), mode, rows, wait);
  }

  /** As `expectRows`, from a Gherkin table's `raw()`. */
  async expectTable(mode: RowsMode, grid: Grid, wait: Wait = {}): Promise<void> {
    const seen = await this.#sight();
    const rows = readGrid(seen.table, grid, (column, cell) => expectedCell(column, cell, this.#scenario.variables));
    await this.#expect(seen, mode, rows.map(objectPattern), wait);
  }

  async expectCount(count: number, wait: Wait = {}): Promise<void> {
    if (!Number.isInteger(count) || count < 0)
      throw new ColdframeError(`A count must be a whole number, not ${count}.`);
    const { store } = this.#database;
    const table = await this.#find();
    const check = async (): Promise<void> => {
      const actual = await store.count(table);
      if (actual === count) return;
      const shown = actual > 0 && actual <= MOST_SHOWN ? await this.#read(table) : [];
      const headline = `Expected "${table.name}" to have ${count} ${this.#nouns.row}${count === 1 ? '' : 's'}, but it has ${actual}.`;
      throw new AssertionError([headline, ...shown.map((row) => indent(showValue(row)))].join('\n'));
    };
    await this.#scenario.claim({ check, looksAt: 'elsewhere', about: count === 0 ? 'absence' : 'count' }, wait);
  }

  async #insert(table: Table, rows: readonly Row[]): Promise<void> {
    this.#scenario.beginAction();
    await this.#database.fixtures.insert(this.#database.store, table, rows, this.#scenario.variables);
  }

  async #expect({ table, rows: firstRead }: Sighting, mode: RowsMode, expected: unknown, wait: Wait): Promise<void> {
    if (mode !== 'contains' && mode !== 'contains exactly') {
      throw new ColdframeError(
        `Rows have no order, so compare them by "contains" or "contains exactly", not "${mode}".`,
      );
    }
    const rows = expectedRows(table, expected, this.#scenario.variables);
    if (rows.length === 0 && mode === 'contains') {
      throw new ColdframeError('Every table contains no rows. List some, or expect a count of 0.');
    }
    // A failure then shows the columns that matter.
    const named = new Set([...table.key, ...rows.flatMap(({ fields }) => [...fields.keys()])]);
    const narrow = (row: ValueObject): ValueObject =>
      rows.length === 0 ? row : Object.fromEntries(Object.entries(row).filter(([column]) => named.has(column)));
    const check = async (): Promise<ValueObject> => {
      const actual = firstRead ?? (await this.#read(table));
      firstRead = undefined;
      const comparison = compare(actual.map(narrow), arrayPattern(rows), mode);
      if (comparison.ok) return comparison.captures;
      const problem = `does not contain ${mode === 'contains' ? '' : 'exactly '}the expected ${this.#nouns.row}s`;
      throw new AssertionError(
        `The ${this.#nouns.table} "${table.name}" ${problem}:\n${indent(formatDifferences(comparison))}`,
      );
    };
    const about = mode === 'contains' ? undefined : rows.length === 0 ? 'absence' : 'count';
    this.#scenario.variables.setAll(await this.#scenario.claim({ check, looksAt: 'elsewhere', about }, wait));
  }

  async #read(table: Table): Promise<readonly ValueObject[]> {
    const { rows: limit } = this.#scenario.config.settings.limits;
    const rows = await this.#database.store.read(table, limit);
    checkRowCount(rows.length, limit);
    return rows;
  }

  async #sight(): Promise<Sighting> {
    const { journal, config } = this.#scenario;
    journal.signal.throwIfAborted();
    return (
      (await this.#database.store.findAndRead?.(this.#name, config.settings.limits.rows)) ?? {
        table: await this.#find(),
      }
    );
  }

  #find(): Promise<Table> {
    this.#scenario.journal.signal.throwIfAborted();
    return findTable(this.#database.store, this.#name);
  }
}

function readGrid<T>(table: Table, grid: Grid, read: (column: Column | undefined, cell: string) => T): [string, T][][] {
  const [names = [], ...rows] = grid;
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) throw new ColdframeError(`The step's table has the column "${repeated}" twice.`);
  const columns = names.map((name) => findColumn(table, name));
  return rows.map((row) => names.map((name, index) => [name, read(columns[index], row[index] ?? '')]));
}
