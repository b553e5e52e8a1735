import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { OpenedStore } from '../open-store.ts';
import { Connection, explainError } from './connection.ts';
import { SET_UP_DEADLINE } from './migrate.ts';
import { PostgresStore } from './store.ts';
import { describeTarget, parseTarget } from './url.ts';

/** One snapshot of a database that is not ours, so that the rows of its tables fit each other. */
export default async function openReadOnly(url: string): Promise<OpenedStore> {
  const target = parseTarget(url, process.env);
  if (!target) throw new ColdframeError('The URL must look like postgres://user:password@host:5432/database.');
  const connection = new Connection(target, { deadline: SET_UP_DEADLINE });
  try {
    await connection.run('begin isolation level repeatable read read only');
  } catch (error) {
    await connection.close();
    throw new ColdframeError(`Cannot read ${describeTarget(target)}: ${explainError(error)}`);
  }
  return new PostgresStore(connection);
}
