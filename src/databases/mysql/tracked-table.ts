import type { ResourceContext } from '../../resource/resource.ts';
import { indexRows, RowHistory, type Rows } from '../compared/row-history.ts';
import type { MysqlColumn, MysqlTable } from './catalogue.ts';
import { type Connection, quoteName, quoteText, type RawRow } from './connection.ts';
import { decodeRow, exactly, inChunks, rawLiteral } from './values.ts';

function storedColumns({ columns }: MysqlTable): MysqlColumn[] {
  return columns.filter(({ isGenerated }) => !isGenerated);
}

/** Selects the table's name and a hash of its rows. CHECKSUM TABLE adds up CRCs, and so can miss two swapped values. */
export function printSql(table: MysqlTable): string {
  const parts = storedColumns(table).map((column) => {
    const bytes = `cast(${exactly(column)} as binary)`;
    return /blob|text|json/.test(column.type) ? `quote(sha2(${bytes}, 224))` : `quote(${bytes})`;
  });
  const hash = `cast(conv(left(sha2(concat_ws(',', ${parts}), 224), 15), 16, 10) as unsigned)`;
  return `select ${quoteText(table.name)}, concat(count(*), '/', coalesce(sum(${hash}), 0)) from ${table.sql}`;
}

export async function readRows(connection: Connection, table: MysqlTable): Promise<Rows<RawRow>> {
  const columns = storedColumns(table);
  const { rows } = await connection.run(`select ${columns.map(exactly)} from ${table.sql}`);
  const printOf = (row: RawRow): string => JSON.stringify(row.map((value) => value?.toString('latin1')));
  const key = keyPlaces(table);
  return indexRows(rows, printOf, key.length > 0 ? (row) => printOf(key.map((at) => row[at] ?? null)) : undefined);
}

/** None where a row cannot be found again by its key. */
function keyPlaces(table: MysqlTable): number[] {
  const columns = storedColumns(table);
  const places = table.key.map((name) => columns.findIndex((column) => column.name === name));
  return places.includes(-1) ? [] : places;
}

/** A table with its rows at the baseline. */
export class TrackedTable {
  readonly table: MysqlTable;
  readonly history: RowHistory<RawRow>;
  readonly printSql: string;
  readonly baselinePrint: string;
  seenPrint: string;

  constructor(table: MysqlTable, print: string, rows: Rows<RawRow>, context: ResourceContext) {
    const columns = storedColumns(table);
    this.table = table;
    this.history = new RowHistory(table.name, rows, (row) => decodeRow(columns, row), context);
    this.printSql = printSql(table);
    this.baselinePrint = print;
    this.seenPrint = print;
  }

  /** The statements that lead from the last look back to the baseline. */
  undoing(): { deletes: string[]; inserts: string[] } {
    const { table, history } = this;
    const columns = storedColumns(table);
    const key = keyPlaces(table);
    const changes = history.changes();
    const isWhole = key.length === 0 || history.baseline.size === 0;
    const conditions = (isWhole ? [] : changes.flatMap(({ after }) => (after ? [after] : []))).map((row) =>
      columns
        .flatMap((column, at) => (key.includes(at) ? `${quoteName(column.name)} = ${rawLiteral(column, row[at])}` : []))
        .join(' and '),
    );
    const missing = isWhole
      ? [...history.baseline.values()].map(({ row }) => row)
      : changes.flatMap(({ before }) => (before ? [before] : []));
    const tuples = missing.map((row) => `(${columns.map((column, at) => rawLiteral(column, row[at]))})`);
    const names = columns.map(({ name }) => quoteName(name));
    return {
      deletes: isWhole
        ? [`delete from ${table.sql}`]
        : inChunks(conditions).map((chunk) => `delete from ${table.sql} where ${chunk.join(' or ')}`),
      inserts: inChunks(tuples).map((chunk) => `insert into ${table.sql} (${names}) values ${chunk}`),
    };
  }

  markRestored(): void {
    this.history.accept(this.history.baseline);
    this.seenPrint = this.baselinePrint;
  }
}
