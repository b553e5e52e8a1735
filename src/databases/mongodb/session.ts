import type { Db, MongoClient } from 'mongodb';
import { importPeer } from '../../files/import-module.ts';
import { knock } from '../../network/listen.ts';
import { firstHostOf, formatServerUrl, type ServerUrl } from '../hosting/server-url.ts';
import type { Bson } from './documents.ts';

export const MONGODB_PORT = 27_017;

export interface Session {
  readonly client: MongoClient;
  readonly db: Db;
  readonly bson: Bson;
}

export function loadDriver(): Promise<typeof import('mongodb')> {
  return importPeer('mongodb', 'A database of the type "mongodb"', () => import('mongodb'));
}

/** It connects when it is first used. `patience` is for finding the server, and `deadline` for each answer. */
export async function openSession(url: ServerUrl, patience: number, deadline: number): Promise<Session> {
  const { MongoClient, BSON } = await loadDriver();
  const client = new MongoClient(formatServerUrl(url), {
    serverSelectionTimeoutMS: patience,
    socketTimeoutMS: deadline,
    readPreference: 'primary',
    ignoreUndefined: true,
    retryReads: false,
  });
  return { client, db: client.db(), bson: BSON };
}

export async function withSession<T>(
  url: ServerUrl,
  patience: number,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { host, port } = firstHostOf(url, MONGODB_PORT);
  // The driver would wait out a refused connection, and try again only twice a second.
  if (url.scheme === 'mongodb' && !url.hosts.includes(',')) await knock(host, port, AbortSignal.timeout(patience));
  const session = await openSession(url, patience, 60_000);
  try {
    return await work(session);
  } finally {
    await session.client.close();
  }
}

/** The same server and login, with another database. The path of a URL also says where its user is kept. */
export function withDatabase(url: ServerUrl, database: string): ServerUrl {
  const isSettled =
    !url.credentials ||
    /(^|&)auth(Source=|Mechanism=(MONGODB-|GSSAPI|PLAIN))/i.test(url.query) ||
    url.scheme.endsWith('+srv');
  const query = isSettled ? url.query : [url.query, `authSource=${url.path || 'admin'}`].filter(Boolean).join('&');
  return { ...url, path: database, query };
}
