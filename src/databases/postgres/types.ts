import pg from 'pg';
import { parseJson } from '../../values/json.ts';
import { parseNumber } from '../../values/number.ts';
import type { Value, ValueObject } from '../../values/value.ts';
import type { Column, ColumnKind, ColumnType } from '../database.ts';
import { canonicalTimestamp } from '../timestamp.ts';
import type { Connection, TextRow } from './connection.ts';

/** The built-in types that need no look-up, by object id. */
const BUILT_IN: Readonly<Record<ColumnKind, readonly number[]>> = {
  boolean: [16],
  binary: [17],
  text: [19, 25, 1042, 1043],
  number: [20, 21, 23, 26, 700, 701, 1700],
  json: [114, 3802],
  timestamp: [1114, 1184],
  uuid: [2950],
  other: [1082, 1083, 1186],
};
const KINDS = new Map(Object.entries(BUILT_IN).flatMap(([kind, ids]) => ids.map((id) => [id, kind as ColumnKind])));

const parseTextArray = pg.types.getTypeParser(1009 as never) as (text: string) => unknown[];

/** Follows domains and arrays down to the type that they are made of. */
const BASE_TYPES = `
  with recursive descent(origin, id, is_array, depth) as (
    select id, id, false, 0 from unnest($1::oid[]) id
    union all
    select origin, case typtype when 'd' then typbasetype else typelem end, is_array or typtype <> 'd', depth + 1
    from descent join pg_type on pg_type.oid = id
    where typtype = 'd' or (typinput = 'array_in'::regproc and typdelim = ',')
  )
  select distinct on (origin) origin::int8, id::int8, is_array as "isArray", typcategory = 'S' as "isText"
  from descent join pg_type on pg_type.oid = id order by origin, depth desc`;

export async function resolveTypes(
  connection: Connection,
  ids: readonly number[],
): Promise<(id: number) => ColumnType> {
  const unknown = [...new Set(ids.filter((id) => !KINDS.has(id)))];
  type Base = { origin: number; id: number; isArray: boolean; isText: boolean };
  const bases = unknown.length > 0 ? await connection.objects<Base>(BASE_TYPES, [unknown]) : [];
  return (id) => {
    const base = bases.find(({ origin }) => origin === id);
    return { kind: KINDS.get(base?.id ?? id) ?? (base?.isText ? 'text' : 'other'), isArray: base?.isArray };
  };
}

export function decodeRow(columns: readonly Column[], row: TextRow): ValueObject {
  return Object.fromEntries(columns.map((column, index) => [column.name, decode(column, row[index] ?? null)]));
}

export function decode({ kind, isArray }: ColumnType, text: string | null): Value {
  if (text === null) return null;
  if (isArray) {
    const each = (item: unknown): Value =>
      Array.isArray(item) ? item.map(each) : decode({ kind }, item as string | null);
    return each(parseTextArray(text.replace(/^\[[^=]*=/, '')));
  }
  switch (kind) {
    case 'number':
      return parseNumber(text) ?? text;
    case 'boolean':
      return text === 't';
    case 'json':
      return parseJson(text);
    case 'binary':
      return `0x${text.slice(2)}`;
    case 'timestamp':
      return canonicalTimestamp(text) ?? text;
    default:
      return text;
  }
}

/** The fields of a row's text, such as (7,"Bo ""B"" Li",). */
export function splitRecord(record: string): TextRow {
  const fields: (string | null)[] = [];
  for (let start = 1; start < record.length; ) {
    let end = start;
    let isQuoted = false;
    for (; end < record.length - 1 && (isQuoted || record[end] !== ','); end++) {
      if (record[end] === '"') isQuoted = !isQuoted;
    }
    const field = record.slice(start, end);
    fields.push(field.startsWith('"') ? field.slice(1, -1).replace(/(["\\])\1/g, '$1') : field || null);
    start = end + 1;
  }
  return fields;
}
