import type { Column, Table } from '../database.ts';
import type { Connection } from './connection.ts';
import { resolveTypes } from './types.ts';

/** A condition on `n`, a row of pg_namespace. */
export const IS_USERS_SCHEMA = `n.nspname !~ '^pg_' and n.nspname not in ('information_schema', '_coldframe')`;

/** Ids below this belong to what initdb made. */
export const FIRST_USER_ID = 16_384;

export interface PostgresColumn extends Column {
  /** The sequence that gives its default, quoted. */
  readonly sequence: string | null;
}

export interface PostgresTable extends Table {
  readonly id: number;
  /** Qualified and quoted. */
  readonly sql: string;
  /** pg_class.relkind: a table, a partitioned one, a view, a materialised one, or a foreign table. */
  readonly relkind: 'r' | 'p' | 'v' | 'm' | 'f';
  /** The name of the partitioned table that it is a part of, or else its own. */
  readonly root: string;
  readonly columns: readonly PostgresColumn[];
}

const nameOf = (id: string): string => `(
  select case when pg_table_is_visible(named.oid) then relname::text else nspname || '.' || relname end
  from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = ${id})`;

export const qualifiedName = (id: string): string => `(
  select format('%I.%I', nspname, relname)
  from pg_class named join pg_namespace home on home.oid = relnamespace where named.oid = ${id})`;

const COLUMNS = `
  select attname as name, atttypid::int8 as type, attgenerated <> '' as "isGenerated",
    pg_get_expr(adbin, adrelid) ~* 'now\\(|current_(date|time)|localtime|_timestamp\\(' as "defaultsToNow",
    case when atttypid in (20, 21, 23, 1700) then ${qualifiedName(`case
      when attidentity <> '' then pg_get_serial_sequence(c.oid::regclass::text, attname)::regclass::oid
      else (select min(refobjid) from pg_depend join pg_sequence on seqrelid = refobjid
            where classid = 'pg_attrdef'::regclass and objid = d.oid) end`)} end as sequence
  from pg_attribute left join pg_attrdef d on adrelid = attrelid and adnum = attnum
  where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum`;

const TABLES = `
  select c.oid::int8 as id, ${nameOf('c.oid')} as name, format('%I.%I', n.nspname, c.relname) as sql, c.relkind,
    array[n.nspname || '.' || c.relname] as aliases,
    ${nameOf('coalesce(pg_partition_root(c.oid), c.oid)')} as root,
    c.relkind not in ('r', 'p') or c.relispartition or exists (
      select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e') as "isDerived",
    array(select attname from pg_constraint, unnest(conkey) with ordinality k(number, place), pg_attribute
          where conrelid = c.oid and contype = 'p' and attrelid = c.oid and attnum = number order by place) as key,
    array(select ${nameOf('confrelid')} from pg_constraint where conrelid = c.oid and contype = 'f') as references,
    (select coalesce(json_agg(columns), '[]') from (${COLUMNS}) columns) as columns
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and ${IS_USERS_SCHEMA}
    and ($1::text[] is null or c.relname = any($1) or n.nspname || '.' || c.relname = any($1))
  order by n.nspname, c.relname`;

type Found = Omit<PostgresTable, 'columns'> & { columns: (Omit<PostgresColumn, 'kind'> & { type: number })[] };

/** The user's tables and views: those with one of these names, or all. */
export async function readTables(connection: Connection, names?: readonly string[]): Promise<PostgresTable[]> {
  const found = await connection.objects<Found>(TABLES, [names ?? null]);
  const typeIds = found.flatMap(({ columns }) => columns.map(({ type }) => type));
  const typeOf = await resolveTypes(connection, typeIds);
  return found.map((table) => ({
    ...table,
    columns: table.columns.map(({ type, ...column }) => ({ ...column, ...typeOf(type) })),
  }));
}

/** Names a table without those that inherit from it. A partitioned one keeps its partitions. */
export function ownRows({ sql, relkind }: PostgresTable): string {
  return relkind === 'r' ? `only ${sql}` : sql;
}
