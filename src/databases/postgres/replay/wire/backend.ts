import type { Cell, Column, Report } from '../snapshot/format.ts';
import { fromCell, isBinary, toCell } from './cells.ts';
import { Fields, int16, int32, message, text } from './fields.ts';

type Formats = readonly number[] | undefined;

/** The file and line in the server's source are left out: they change with each of its releases. */
const REPORT_FIELDS: Readonly<Record<string, string>> = {
  S: 'severity',
  V: 'level',
  C: 'code',
  M: 'message',
  D: 'detail',
  H: 'hint',
  P: 'position',
  p: 'internalPosition',
  q: 'internalQuery',
  W: 'where',
  s: 'schema',
  t: 'table',
  c: 'column',
  d: 'dataType',
  n: 'constraint',
  R: 'routine',
};

export function readReport(body: Buffer): Report {
  const fields = new Fields(body);
  const report: Report = {};
  for (let letter = fields.letter(); letter !== '\0'; letter = fields.letter()) {
    const [name, value] = [REPORT_FIELDS[letter], fields.text()];
    if (name) report[name] = value;
  }
  return report;
}

/** An error (E) or a notice (N). */
export function writeReport(type: 'E' | 'N', report: Report): Buffer {
  const fields = Object.entries(REPORT_FIELDS).flatMap(([letter, name]) =>
    report[name] === undefined ? [] : [text(letter + report[name])],
  );
  return message(type, [...fields, text('')]);
}

export function ownReport(severity: 'ERROR' | 'FATAL', code: string, problem: string): Report {
  return { severity, level: severity, code, message: `coldframe: ${problem}` };
}

/** Without the ids of their tables, which differ from one database to the next. */
export function readColumns(body: Buffer): Column[] {
  const fields = new Fields(body);
  return fields.list(() => {
    const [name, _table, _number] = [fields.text(), fields.oid(), fields.int16()];
    const column: Column = [name, fields.oid(), fields.int16(), fields.int32()];
    fields.int16();
    return column;
  });
}

export function writeColumns(columns: readonly Column[] | undefined, formats?: Formats): Buffer {
  if (!columns) return message('n');
  const fields = columns.flatMap(([name, type, size, modifier], index) => [
    ...[text(name), int32(0), int16(0)],
    ...[int32(type), int16(size), int32(modifier), int16(Number(isBinary(formats, index)))],
  ]);
  return message('T', [int16(columns.length), ...fields]);
}

export function readRow(body: Buffer, columns: readonly Column[] | undefined, formats: Formats): Cell[] {
  const fields = new Fields(body);
  const values = fields.list(() => fields.value());
  return values.map((value, index) => toCell(value, columns?.[index]?.[1] ?? 0, isBinary(formats, index)));
}

export function writeRow(row: readonly Cell[], columns: readonly Column[] | undefined, formats: Formats): Buffer {
  const fields = row.flatMap((cell, index) => {
    if (cell === null) return [int32(-1)];
    const bytes = fromCell(cell, columns?.[index]?.[1] ?? 0, isBinary(formats, index));
    return [int32(bytes.length), bytes];
  });
  return message('D', [int16(row.length), ...fields]);
}

export function writeSettings(settings: Readonly<Record<string, string>> = {}): Buffer {
  return Buffer.concat(Object.entries(settings).map(([name, value]) => message('S', [text(name), text(value)])));
}

/** What follows a right password. `key` is what a CancelRequest quotes. */
export function writeWelcome(settings: Readonly<Record<string, string>>, key: Buffer): Buffer {
  const ready = message('Z', [Buffer.from('I')]);
  return Buffer.concat([message('R', [int32(0)]), writeSettings(settings), message('K', [key]), ready]);
}
