import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { describeServerUrl, parseServerUrl } from '../hosting/server-url.ts';
import type { OpenedStore } from '../open-store.ts';
import { Connection, SET_UP_DEADLINE } from './connection.ts';
import { MysqlStore } from './store.ts';

/** One snapshot of a database that is not ours, so that the rows of its tables fit each other. */
export default async function openReadOnly(written: string): Promise<OpenedStore> {
  const url = parseServerUrl(written);
  if (!url?.path) throw new ColdframeError('The URL must look like mysql://user:password@host:3306/database.');
  const connection = new Connection(() => url, SET_UP_DEADLINE);
  try {
    await connection.run(`set time_zone = '+00:00'; start transaction with consistent snapshot, read only`);
  } catch (error) {
    await connection.close();
    throw new ColdframeError(`Cannot read ${describeServerUrl(url)}: ${messageOf(error)}`);
  }
  return new MysqlStore(connection);
}
