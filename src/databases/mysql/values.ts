import type { FieldPacket } from 'mysql2/promise';
import { parseNumber } from '../../values/number.ts';
import type { Value, ValueObject } from '../../values/value.ts';
import { DECIMAL } from '../cells.ts';
import { jsonOrText } from '../compared/cell-text.ts';
import { type Cell, type ColumnKind, RawSql } from '../database.ts';
import { canonicalTimestamp } from '../timestamp.ts';
import type { MysqlColumn } from './catalogue.ts';
import { quoteName, quoteText, type RawRow } from './connection.ts';

/** Selects a column so that its text loses nothing: the server rounds a FLOAT to six digits, and sends BIT as bytes. */
export function exactly({ name, type }: MysqlColumn): string {
  return quoteName(name) + (type === 'float' ? ' + 0e0' : type === 'bit' ? ' + 0' : '');
}

export function decodeRow(columns: readonly MysqlColumn[], row: RawRow): ValueObject {
  return Object.fromEntries(columns.map((column, index) => [column.name, decode(column, row[index] ?? null)]));
}

function decode({ kind, type }: MysqlColumn, bytes: Buffer | null): Value {
  if (bytes === null) return null;
  if (type === 'packed bits') return parseNumber(BigInt(`0x0${bytes.toString('hex')}`).toString()) ?? null;
  if (kind === 'binary') return `0x${bytes.toString('hex')}`;
  const text = bytes.toString();
  if (type === 'float') return shortestFloat(Number(text));
  if (kind === 'boolean' && /^[01]$/.test(text)) return text === '1';
  // ZEROFILL pads it.
  if (kind === 'number' || kind === 'boolean') return parseNumber(text.replace(/^0+(?=\d)/, '')) ?? text;
  if (kind === 'json') return jsonOrText(text);
  return kind === 'timestamp' ? (canonicalTimestamp(text) ?? text) : text;
}

function shortestFloat(value: number): number {
  const candidates = Array.from({ length: 9 }, (_, digits) => Number(value.toPrecision(digits + 1)));
  return candidates.find((candidate) => Math.fround(candidate) === Math.fround(value)) ?? value;
}

/** SQL for a cell that is to be written. */
export function cellLiteral({ kind }: MysqlColumn, cell: Cell): string {
  if (cell instanceof RawSql) return `(${cell.sql})`;
  if (cell === null || typeof cell === 'boolean') return String(cell);
  if (Buffer.isBuffer(cell)) return `x'${cell.toString('hex')}'`;
  const text = String(cell);
  if (kind === 'number' && DECIMAL.test(text)) return text;
  return quoteText(kind === 'timestamp' ? text.replace(/^(\S+)T(\S+)Z$/, '$1 $2') : text);
}

/** SQL for a value that `exactly` selected. */
export function rawLiteral({ kind }: MysqlColumn, bytes: Buffer | null | undefined): string {
  if (!bytes) return 'null';
  if (kind === 'number' || kind === 'boolean') return bytes.toString();
  return kind === 'binary' ? `x'${bytes.toString('hex')}'` : quoteText(bytes);
}

const BINARY_CHARACTER_SET = 63;
/** By the protocol's numbers for types. */
const FIELD_TYPES = {
  tiny: 1,
  bit: 16,
  json: 245,
  numbers: [0, 1, 2, 3, 4, 5, 8, 9, 13, 246],
  timestamps: [7, 12],
  strings: [15, 242, 249, 250, 251, 252, 253, 254, 255],
};

/** A column of a query's result. */
export function columnOfField(field: FieldPacket): MysqlColumn {
  return {
    name: field.name,
    kind: kindOfField(field),
    type: field.columnType === FIELD_TYPES.bit ? 'packed bits' : '',
  };
}

function kindOfField(field: FieldPacket & { extendedFormat?: string }): ColumnKind {
  const { columnType: type = -1, columnLength, characterSet } = field;
  if (type === FIELD_TYPES.json || field.extendedFormat === 'json') return 'json';
  if (type === FIELD_TYPES.tiny && columnLength === 1) return 'boolean';
  if (FIELD_TYPES.numbers.includes(type)) return 'number';
  if (FIELD_TYPES.timestamps.includes(type)) return 'timestamp';
  return FIELD_TYPES.strings.includes(type) && characterSet === BINARY_CHARACTER_SET ? 'binary' : 'text';
}

/** A statement must fit the server's max_allowed_packet, which may be as low as 4 MB. */
export function inChunks(items: readonly string[]): string[][] {
  const chunks: string[][] = [];
  let room = 0;
  for (const item of items) {
    if (item.length > room) {
      chunks.push([]);
      room = 200_000;
    }
    chunks.at(-1)?.push(item);
    room -= item.length;
  }
  return chunks;
}
