import type { Column, ColumnKind, Table } from '../database.ts';
import { type Connection, quoteName, quoteText, texts } from './connection.ts';

export interface MysqlColumn extends Column {
  /** Its DATA_TYPE: "varchar". */
  readonly type: string;
}

export interface ForeignKey {
  readonly parent: string;
  readonly pairs: readonly (readonly [own: string, parents: string])[];
}

export interface MysqlTable extends Table {
  readonly columns: readonly MysqlColumn[];
  readonly sql: string;
  /** Its TABLE_TYPE: "BASE TABLE", "VIEW", or MariaDB's "SEQUENCE" and "SYSTEM VERSIONED". */
  readonly type: string;
  readonly foreignKeys: readonly ForeignKey[];
  readonly hasAutoIncrement: boolean;
}

const KINDS: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^(tinyint|bit)\(1\)/, 'boolean'],
  [/^(\w*int|decimal|float|double|bit|year)\b(?<!point)/, 'number'],
  [/^(\w*char|\w*text)\b/, 'text'],
  [/^(\w*binary|\w*blob|geom\w+|\w*point|\w*linestring|\w*polygon|vector)\b/, 'binary'],
  [/^(datetime|timestamp)\b/, 'timestamp'],
  [/^json\b/, 'json'],
  [/^uuid\b/, 'uuid'],
];

export async function readTables(connection: Connection, names?: readonly string[]): Promise<MysqlTable[]> {
  // No name has a character beyond U+FFFF, and the server refuses to compare with one.
  const possible = names?.filter((name) => !/[\u{10000}-\u{10FFFF}]/u.test(name));
  const only = possible ? `and table_name in (${possible.map(quoteText).join(', ') || 'null'})` : '';
  const ours = `table_schema = database() ${only}`;
  const results = await connection.runAll(`
    select table_name, table_type from information_schema.tables where ${ours} order by table_name;
    select table_name, column_name, data_type, column_type, extra from information_schema.columns
      where ${ours} order by ordinal_position;
    select table_name, constraint_name, column_name, referenced_table_name, referenced_column_name
      from information_schema.key_column_usage
      where ${ours} and (constraint_name = 'PRIMARY' or referenced_table_schema = database()) order by ordinal_position;
    select '', '' from dual where false
      /*M! union all select table_name, check_clause from information_schema.check_constraints
        where constraint_schema = database() ${only} */`);
  const [tables = [], columns = [], keys = [], checks = []] = results.map(texts);
  return tables.map(([name = '', type = '']) => {
    const own = (rows: string[][]): string[][] => rows.filter(([table]) => table === name).map((row) => row.slice(1));
    // MariaDB's JSON is LONGTEXT with this check.
    const isJson = (column: string): boolean =>
      own(checks).some(([clause]) => clause === `json_valid(${quoteName(column)})`);
    const foreignKeys = readForeignKeys(own(keys).filter(([, , parent]) => parent));
    return {
      name,
      type,
      sql: quoteName(name),
      isDerived: type === 'VIEW' || type === 'SEQUENCE',
      columns: own(columns).map(([column = '', dataType = '', declared = '', extra = '']) => ({
        name: column,
        type: dataType,
        kind: isJson(column) ? 'json' : (KINDS.find(([pattern]) => pattern.test(declared))?.[1] ?? 'other'),
        isGenerated: /(virtual|stored) generated/i.test(extra),
      })),
      key: own(keys).flatMap(([constraint, column = '']) => (constraint === 'PRIMARY' ? [column] : [])),
      references: foreignKeys.map(({ parent }) => parent),
      foreignKeys,
      hasAutoIncrement: type !== 'VIEW' && own(columns).some(([, , , extra = '']) => /auto_increment/i.test(extra)),
    };
  });
}

function readForeignKeys(rows: readonly string[][]): ForeignKey[] {
  return [...new Set(rows.map(([constraint]) => constraint))].map((constraint) => {
    const parts = rows.filter(([name]) => name === constraint);
    return { parent: parts[0]?.[2] ?? '', pairs: parts.map(([, own = '', , parents = '']) => [own, parents] as const) };
  });
}

/** Differs whenever a table, view, trigger, routine or event does. */
export async function schemaPrint(connection: Connection): Promise<string> {
  const objects = await connection.runAll(`
    select table_name from information_schema.tables where table_schema = database() order by 1;
    select trigger_name, event_object_table, action_timing, event_manipulation, action_order, action_statement
      from information_schema.triggers where trigger_schema = database() order by 1;
    select routine_name, routine_type, routine_definition from information_schema.routines
      where routine_schema = database() order by 1, 2;
    select event_name, event_definition from information_schema.events where event_schema = database() order by 1`);
  const [tables = [], ...others] = objects.map(texts);
  const shows = tables.map(([name = '']) => `show create table ${quoteName(name)}`).join(';');
  const definitions = shows ? (await connection.runAll(shows)).map((result) => texts(result)[0]?.[1] ?? '') : [];
  return JSON.stringify([definitions.map((text) => text.replace(/ AUTO_INCREMENT=\d+/, '')), others]);
}
