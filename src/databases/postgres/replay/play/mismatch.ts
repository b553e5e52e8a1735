import { ColdframeError, indent } from '../../../../errors/coldframe-error.ts';
import { nearest } from '../../../../errors/nearest.ts';
import { displayPath } from '../../../../files/display-path.ts';
import type { Request } from '../snapshot/format.ts';

const LONGEST_SHOWN = 2000;

export function showRequest({ sql, parameters, during, by }: Request): string {
  const notes = [by && 'by a step', during && `in a ${during}`].filter(Boolean).join(', ');
  const values = parameters?.map((value, index) => `$${index + 1} = ${JSON.stringify(value)}`).join(', ');
  const lines = [sql.trim().replace(/\s*\n\s*/g, ' '), values, notes && `(${notes})`].filter(Boolean) as string[];
  return indent(
    lines.map((line) => (line.length > LONGEST_SHOWN ? `${line.slice(0, LONGEST_SHOWN)}…` : line)).join('\n'),
  );
}

export function neverRecorded(asked: Request, recorded: readonly Request[]): string {
  const formatsOf = ({ parameterFormats, resultFormats }: Request): string => `${parameterFormats} ${resultFormats}`;
  const sameSql = recorded.filter(({ sql }) => sql === asked.sql);
  if (sameSql.length > 0 && sameSql.every((other) => formatsOf(other) !== formatsOf(asked))) {
    return (
      `This query was recorded with another choice of text and binary values:\n${showRequest(asked)}\n` +
      'JDBC changes that choice once a connection has run a statement five times. Give it "prepareThreshold=0".'
    );
  }
  const closest = nearest(showRequest(asked), new Set(recorded.map(showRequest)));
  const hint = closest === undefined ? 'It has no queries at all.' : `The nearest recorded query:\n${closest}`;
  return `This query is not in the snapshot:\n${showRequest(asked)}\n${hint}`;
}

export function neverCame([first, ...others]: readonly Request[]): string {
  const more = others.length > 0 ? `\nNor did ${others.length} more.` : '';
  return `This recorded write never came:\n${first && showRequest(first)}${more}`;
}

export function mismatch(database: string, path: string, problem: string): ColdframeError {
  return new ColdframeError(
    `The replay of "${database}" differs from ${displayPath(path)}.\n${indent(problem)}\n` +
      'If the change is meant, run it with "snapshot: record".',
  );
}
