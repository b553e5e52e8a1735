import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { showValue } from '../match/index.ts';
import { parseJson, stringifyJson } from '../values/json.ts';
import { toValue } from '../values/to-value.ts';
import { isValueObject, type Value } from '../values/value.ts';
import { type Cell, type ColumnType, RawSql, type Table } from './database.ts';
import { findColumn } from './find.ts';
import { canonicalTimestamp } from './timestamp.ts';

export type Row = Readonly<Record<string, unknown>>;

export const DECIMAL = /^([+-]?)0*(\d+|(?=\.\d))(?:\.(\d*))?(e[+-]?\d+)?$/i;

/** PostgreSQL would take the first number for the month, and MySQL for the year. */
const LOCAL_DATE = /^\s*(?:\d\d?([./-])\d\d?\1\d{4}|\d\d?\/\d\d?\/\d\d|[0-3]\d([.-])[0-3]\d\2\d\d)(?:\s|$)/;

/** A decimal comma or grouped digits, as spreadsheets write them. */
const LOCAL_NUMBER = /^[+-]?\d[\d.]*(?:[,\s]\d[\d.]*)+$/;

/** A value from YAML, where only the column can say whether `007` is a number or text. */
export class Spelt {
  readonly value: Value;
  /** The same, with every scalar as it was written. */
  readonly spelling: unknown;

  constructor(value: Value, spelling: unknown) {
    this.value = value;
    this.spelling = spelling;
  }
}

/** Converts each value by its column's type, never by its look. */
export function toCells(table: Table, row: Row): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  for (const [name, input] of Object.entries(row)) {
    const column = findColumn(table, name);
    if (input === undefined) continue;
    try {
      if (column?.isGenerated) throw new Error('it is generated, so leave it out');
      cells.set(name, column ? toCell(column, input) : ((input instanceof Spelt ? input.value : input) as Cell));
    } catch (error) {
      throw new ColdframeError(`The column "${name}" of "${table.name}" cannot take this value: ${messageOf(error)}.`);
    }
  }
  return cells;
}

function toCell(type: ColumnType, input: unknown): Cell {
  if (input instanceof RawSql) return input;
  if (input instanceof Spelt) return toCell(type, readSpelling(type, input));
  if (input instanceof Uint8Array && type.kind === 'binary') return Buffer.from(input);
  if (type.isArray) return toArrayCell(type, input);
  const value = toValue(input);
  if (value === null) return null;
  if (type.kind === 'json') return typeof value === 'string' ? checkedJson(value) : stringifyJson(value);
  if (Array.isArray(value) || isValueObject(value)) {
    if (type.kind === 'text' || type.kind === 'other') return stringifyJson(value);
    throw new Error(`${showValue(value)} is no ${type.kind}`);
  }
  const text = String(value);
  if (type.kind === 'boolean') return readBoolean(text);
  if (type.kind === 'binary') return readBytes(text);
  if (type.kind === 'number' && LOCAL_NUMBER.test(text)) {
    throw new Error(`${showValue(text)} is no number. Write it with a decimal point and no grouping, as in 1234.5`);
  }
  if ((type.kind === 'timestamp' || type.kind === 'other') && LOCAL_DATE.test(text)) {
    throw new Error(`dates like ${showValue(text)} can be read in several ways. Write YYYY-MM-DD`);
  }
  return type.kind === 'timestamp' ? (canonicalTimestamp(text) ?? text) : text;
}

function readSpelling({ kind, isArray }: ColumnType, { value, spelling }: Spelt): unknown {
  if (value === null || kind === 'json') return value;
  if (isArray && Array.isArray(value)) return value.map((item, at) => new Spelt(item, (spelling as unknown[])[at]));
  if (spelling instanceof Uint8Array) return spelling;
  if (typeof spelling !== 'string') return value;
  return kind === 'number' && !DECIMAL.test(spelling) ? value : spelling;
}

function toArrayCell(type: ColumnType, input: unknown): Cell {
  // Other text is the database's own notation, such as {7,8} or [0:1]={7,8}.
  const items = typeof input === 'string' && /^\s*\[.*\]\s*$/s.test(input) ? parseJson(input) : input;
  if (items === null || typeof items === 'string') return items;
  if (!Array.isArray(items)) throw new Error(`${showValue(toValue(items))} is no list`);
  if (type.kind === 'json') return items.map((item) => (item === null ? null : stringifyJson(item)));
  return items.map((item) => {
    const isList = Array.isArray(item instanceof Spelt ? item.value : item);
    return toCell(isList ? type : { kind: type.kind }, item);
  });
}

function checkedJson(text: string): string {
  try {
    parseJson(text);
    return text;
  } catch {
    throw new Error(
      `text is read as JSON here, and ${showValue(text)} is not JSON. A JSON string needs its own quotes`,
    );
  }
}

export function readBoolean(text: string): boolean {
  if (/^(true|t|yes|y|on|1)$/i.test(text)) return true;
  if (/^(false|f|no|n|off|0)$/i.test(text)) return false;
  throw new Error(`${showValue(text)} is neither true nor false`);
}

/** "0xAB12" is two bytes. Other text stands for its UTF-8. */
export function readBytes(text: string): Buffer {
  if (!/^[0\\]x/.test(text)) return Buffer.from(text);
  if (text.length % 2 === 0 && !/[^\da-f]/i.test(text.slice(2))) return Buffer.from(text.slice(2), 'hex');
  throw new Error(`${showValue(text)} needs two hexadecimal digits for each byte`);
}
