import { ColdframeError } from '../../errors/coldframe-error.ts';
import { parseServerUrl } from '../hosting/server-url.ts';
import type { OpenedStore } from '../open-store.ts';
import { openSession } from './session.ts';
import { MongoStore } from './store.ts';

/** A database that is not ours. */
export default async function openReadOnly(written: string): Promise<OpenedStore> {
  const url = parseServerUrl(written);
  if (!url?.path) throw new ColdframeError('The URL must look like mongodb://user:password@host:27017/database.');
  return new MongoStore(await openSession(url, 5000, 300_000));
}
