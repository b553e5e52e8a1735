import { pastLimit } from '../errors/past-limit.ts';

export function tooManyRows(limit: number): Error {
  return pastLimit(`There are more than ${limit} rows to read.`, 'rows');
}

export function checkRowCount(count: number, limit: number): void {
  if (count > limit) throw tooManyRows(limit);
}

/** One row more than the limit shows that it was passed. */
export function limitClause(limit: number | undefined): string {
  return limit === undefined ? '' : ` limit ${limit + 1}`;
}
