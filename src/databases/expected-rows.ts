import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import {
  arrayPattern,
  compilePattern,
  literal,
  type ObjectPattern,
  objectPattern,
  type Pattern,
  parsePattern,
  type Scope,
  showValue,
} from '../match/index.ts';
import { numberFromDigits } from '../values/number.ts';
import type { Value } from '../values/value.ts';
import { DECIMAL, readBoolean, readBytes } from './cells.ts';
import type { ColumnKind, ColumnType, Table } from './database.ts';
import { findColumn } from './find.ts';
import { canonicalTimestamp } from './timestamp.ts';

/** The expected rows, with each literal spelt as its column is read. A column that the table lacks is an error. */
export function expectedRows(table: Table, expected: unknown, scope: Scope): ObjectPattern[] {
  const pattern = compilePattern(expected, scope);
  return (pattern.kind === 'array' ? pattern.items : [pattern]).map((row) => {
    if (row.kind !== 'object') throw new ColdframeError('Each expected row must be a map from columns to values.');
    return objectPattern(
      [...row.fields].map(([name, field]) => {
        const column = findColumn(table, name);
        try {
          return [name, column ? forColumn(column, field) : field];
        } catch (error) {
          throw new ColdframeError(`The column "${name}" of "${table.name}" can never match: ${messageOf(error)}.`);
        }
      }),
    );
  });
}

/** What a cell of a Gherkin table expects. */
export function expectedCell(type: ColumnType | undefined, cell: string, scope: Scope): Pattern {
  if (cell === '' && type && !holdsText(type)) return literal(null);
  return type && holdsJson(type, cell) ? parsePattern(cell, 'json', scope) : compilePattern(cell, scope);
}

/** Only there does an empty cell mean "" and not NULL. */
export function holdsText({ kind, isArray }: ColumnType): boolean {
  return kind === 'text' && !isArray;
}

export function holdsJson({ kind, isArray }: ColumnType, cell: string): boolean {
  return isArray ? cell.startsWith('[') : kind === 'json';
}

function forColumn(type: ColumnType, pattern: Pattern): Pattern {
  if (type.kind === 'json') return pattern;
  if (pattern.kind === 'array' && type.isArray) return arrayPattern(pattern.items.map((item) => forColumn(type, item)));
  if (pattern.kind !== 'literal' || pattern.value === null) return pattern;
  return literal(asRead(type.kind, String(pattern.value)));
}

function asRead(kind: ColumnKind, text: string): Value {
  switch (kind) {
    case 'number':
      return readNumber(text);
    case 'boolean':
      return readBoolean(text);
    case 'binary':
      return `0x${readBytes(text).toString('hex')}`;
    case 'timestamp':
      return canonicalTimestamp(text) ?? text;
    case 'uuid':
      return text.toLowerCase();
    default:
      return text;
  }
}

function readNumber(text: string): Value {
  if (/^(NaN|-?Infinity)$/.test(text)) return text;
  const [whole, sign, units, fraction, power = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) throw new Error(`${showValue(text)} is not a number`);
  return numberFromDigits(`${sign === '-' ? '-' : ''}${units || '0'}${fraction ? `.${fraction}` : ''}${power}`);
}
