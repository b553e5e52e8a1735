import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { OpenedStore } from '../open-store.ts';
import { Connection, loadDriver } from './connection.ts';
import { SqliteStore } from './store.ts';

/** One snapshot of a file that is not ours. */
export default async function openReadOnly(url: string): Promise<OpenedStore> {
  const written = url.replace(/^\w+:(\/\/)?/, '');
  const unescaped = (): string => (url.startsWith('file:///') ? fileURLToPath(url) : decodeURIComponent(written));
  const path = url.startsWith('file:') ? unescaped() : written;
  if (!existsSync(path))
    throw new ColdframeError(`There is no file ${path}. The URL must look like sqlite:data/app.db.`);
  const driver = await loadDriver(process.cwd());
  const connection = new Connection(() => driver.open(path, true), 30_000);
  try {
    await connection.whenFree(() => connection.exec('begin'));
  } catch (error) {
    throw new ColdframeError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  return new SqliteStore(connection);
}
