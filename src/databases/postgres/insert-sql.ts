import { ColdframeError } from '../../errors/coldframe-error.ts';
import { type Batch, type Cell, RawSql } from '../database.ts';
import type { PostgresTable } from './catalogue.ts';
import { quoteName, quoteText } from './connection.ts';

/** One statement of several, since foreign keys are checked at its end: a circle of them then needs no privilege. */
export function together(statements: readonly string[]): string {
  if (statements.length === 1) return statements.join('');
  return `with ${statements.map((statement, index) => `coldframe_${index} as (${statement})`).join(', ')} select`;
}

export function insertSql({ table, rows, source }: Batch<PostgresTable>): string {
  const named = table.columns.filter(({ name }) => rows.some((row) => row.has(name)));
  const columns = (named.length > 0 ? named : table.columns.slice(0, 1)).map(({ name }) => name);
  const tuples = rows.map((row) => `(${columns.map((name) => cellSql(row.get(name))).join(', ')})`);
  const withNul = tuples.findIndex((tuple) => tuple.includes('\0'));
  if (withNul >= 0) {
    throw new ColdframeError(
      `Row ${withNul + 1} of ${source} for "${table.name}" holds a NUL, which PostgreSQL cannot store in text. Remove it, or use a bytea column.`,
    );
  }
  return `insert into ${table.sql} (${columns.map(quoteName).join(', ')}) overriding system value values ${tuples.join(', ')}`;
}

/**
 * Moves each sequence past the ids that the rows give, and never back. `written` ids are known before the insert, in
 * time for the rows that give none; `computed` ones, from RAW=, only after it.
 */
export function passIdsSql({ table, rows }: Batch<PostgresTable>, which: 'written' | 'computed'): string[] {
  return table.columns.flatMap(({ name, sequence }) => {
    if (!sequence) return [];
    const cells = rows.map((row) => row.get(name));
    const written = cells.filter((cell) => typeof cell === 'string' && /^[+-]?\d+$/.test(cell));
    if (which === 'written' ? written.length === 0 : !cells.some((cell) => cell instanceof RawSql)) return [];
    const ids =
      which === 'written' ? `select unnest('{${written}}'::numeric[])` : `select ${quoteName(name)} from ${table.sql}`;
    return `select setval(seqrelid, id::int8) from (${ids}) given(id), ${sequence} state, pg_sequence
      where seqrelid = ${quoteText(sequence)}::regclass and id between seqmin and seqmax
        and (id::numeric - state.last_value) * seqincrement >= 0
      order by id::numeric * seqincrement desc limit 1`;
  });
}

/** Gives the statements that switch off, and back on, the user's triggers on the tables in $1 and their partitions. */
export const TRIGGER_SWITCHES = `
  select format('alter table only %s disable trigger %I', tgrelid::regclass, tgname) as off,
    format('alter table only %s enable %s trigger %I', tgrelid::regclass, case tgenabled when 'A' then 'always' end, tgname) as on
  from pg_trigger join pg_class c on c.oid = tgrelid
  where not tgisinternal and tgenabled in ('O', 'A') and tgname !~ '^_coldframe_'
    and (tgrelid = any($1::regclass[]) or pg_partition_root(tgrelid) = any($1::regclass[]))
  order by tgrelid::regclass::text, tgname`;

function cellSql(cell: Cell | undefined): string {
  if (cell === undefined) return 'default';
  if (cell === null) return 'null';
  if (cell instanceof RawSql) return `(${cell.sql}\n)`;
  return quoteText(cellText(cell));
}

function cellText(cell: Cell): string {
  if (Buffer.isBuffer(cell)) return `\\x${cell.toString('hex')}`;
  return Array.isArray(cell) ? `{${cell.map(elementText).join(',')}}` : String(cell);
}

function elementText(cell: Cell): string {
  if (cell === null) return 'NULL';
  return Array.isArray(cell) ? cellText(cell) : `"${cellText(cell).replace(/["\\]/g, '\\$&')}"`;
}
