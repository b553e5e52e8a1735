import type { Query } from '../snapshot/format.ts';

export type Status = Query['during'];

/** Where a query leaves its session. The server says so only at a Sync, and several queries may come before one. */
export function statusAfter(before: Status, { sql, results = [], error }: Query): Status {
  let status = before;
  for (const { tag = '' } of results) {
    if (/^(BEGIN|START TRANSACTION)$/.test(tag)) status = 'transaction';
    if (!/^(COMMIT|ROLLBACK|PREPARE TRANSACTION)$/.test(tag)) continue;
    const goesOn = /\band\s+chain\b/i.test(sql) || (tag === 'ROLLBACK' && /\brollback\s+(\w+\s+)?to\b/i.test(sql));
    status = goesOn ? 'transaction' : undefined;
  }
  if (!error || !status) return status;
  const finished = results.filter(({ tag }) => tag !== undefined).length;
  // A deferred constraint fails the COMMIT, which ends the transaction all the same.
  return /(^|;)\s*(commit|end)[\s;]*$/i.test(sql) && finished === sql.split(/;\s*\S/).length - 1
    ? undefined
    : 'failed transaction';
}

export function statusLetter(status: Status): string {
  return status ? { transaction: 'T', 'failed transaction': 'E' }[status] : 'I';
}

export function statusOf(letter: string): Status {
  return ({ T: 'transaction', E: 'failed transaction' } as const)[letter];
}
