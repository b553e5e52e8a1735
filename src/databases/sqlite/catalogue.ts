import { messageOf } from '../../errors/coldframe-error.ts';
import { numberFromDigits } from '../../values/number.ts';
import type { Value, ValueObject } from '../../values/value.ts';
import { jsonOrText } from '../compared/cell-text.ts';
import type { Column, ColumnKind, Table } from '../database.ts';
import { type Connection, quoteName, type Stored, type StoredRow } from './connection.ts';

export interface SqliteTable extends Table {
  readonly columns: readonly Column[];
  readonly sql: string;
  /** "table", "view", "virtual", or "shadow" for one that holds a virtual table's data. */
  readonly type: string;
  readonly hasRowid: boolean;
}

/** SQLite's own rules for a declared type, plus the usual names of other dialects. It has no type for dates, so they stay as written. */
const KINDS: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^bool/i, 'boolean'],
  [/^json/i, 'json'],
  [/int/i, 'number'],
  [/char|clob|text/i, 'text'],
  [/blob|binary|bytea/i, 'binary'],
  [/real|floa|doub|num|dec/i, 'number'],
];

const HIDDEN = { byVirtualTable: 1n, firstGenerated: 2n };

export function kindOf(declared: string): ColumnKind {
  return KINDS.find(([pattern]) => pattern.test(declared))?.[1] ?? 'other';
}

/** With sqlite_sequence, which holds the counters. */
export function readTables(connection: Connection, names?: readonly string[]): SqliteTable[] {
  const list = connection.all(`
    select name, type, wr from pragma_table_list
    where schema = 'main' and (name not glob 'sqlite_*' or name = 'sqlite_sequence') order by name`);
  const spelling = new Map(list.map(({ name }) => [String(name).toLowerCase(), String(name)]));
  return list
    .filter(({ name }) => names?.includes(String(name)) ?? true)
    .map(({ name, type, wr }) => {
      const columns = readColumns(connection, String(name));
      const parents = connection.all('select "table" from pragma_foreign_key_list(?)', name);
      return {
        name: String(name),
        type: String(type),
        sql: quoteName(String(name)),
        hasRowid: !wr,
        isDerived: type !== 'table' || name === 'sqlite_sequence',
        columns: columns.map((column) => ({
          name: String(column.name),
          kind: kindOf(String(column.type)),
          isGenerated: (column.hidden as bigint) >= HIDDEN.firstGenerated,
        })),
        key: columns
          .filter(({ pk }) => pk)
          .sort((left, right) => Number(left.pk) - Number(right.pk))
          .map((column) => String(column.name)),
        references: parents.flatMap(({ table }) => spelling.get(String(table).toLowerCase()) ?? []),
      };
    });
}

/** None for a virtual table or view that needs an extension or a function which only the service has. */
function readColumns(connection: Connection, table: string): StoredRow[] {
  try {
    return connection.all('select * from pragma_table_xinfo(?) where hidden != ?', table, HIDDEN.byVirtualTable);
  } catch (error) {
    if (/^no such (module|function)/.test(messageOf(error))) return [];
    throw error;
  }
}

export function schemaPrint(connection: Connection): string {
  const definitions = connection.all(`select sql from sqlite_schema where name not glob 'sqlite_*' order by name`);
  return JSON.stringify([definitions, String(connection.value('pragma user_version'))]);
}

/** Inside a transaction, so that no other session ever finds them missing. */
export function withoutTriggers(connection: Connection, tables: readonly Table[], work: () => void): void {
  const names = tables.map(({ name }) => name.toLowerCase());
  const triggers = connection
    .all(`select name, tbl_name, sql from sqlite_schema where type = 'trigger' order by rowid`)
    .filter(({ tbl_name }) => names.includes(String(tbl_name).toLowerCase()));
  for (const { name } of triggers) connection.exec(`drop trigger ${quoteName(String(name))}`);
  work();
  for (const { sql } of triggers) connection.exec(String(sql));
}

export function decodeRow(columns: readonly Column[], row: StoredRow): ValueObject {
  return Object.fromEntries(columns.map(({ name, kind }) => [name, decode(kind, row[name] ?? null)]));
}

/** Any column may hold any type of value. */
function decode(kind: ColumnKind, value: Stored): Value {
  if (value === null) return null;
  if (value instanceof Uint8Array || (kind === 'binary' && typeof value === 'string'))
    return `0x${Buffer.from(value).toString('hex')}`;
  if (kind === 'boolean' && (value === 0n || value === 1n)) return value === 1n;
  if (typeof value === 'string') return kind === 'json' ? jsonOrText(value) : value;
  if (kind === 'text' || kind === 'other' || !Number.isFinite(Number(value))) return String(value);
  return typeof value === 'bigint' ? numberFromDigits(String(value)) : value;
}
