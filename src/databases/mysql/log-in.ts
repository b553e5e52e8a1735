import { readFileSync } from 'node:fs';
import type { Connection as Client, ConnectionOptions } from 'mysql2/promise';
import { ColdframeError, codeOf } from '../../errors/coldframe-error.ts';
import { importPeer } from '../../files/import-module.ts';
import { isLoopback } from '../../network/address.ts';
import { firstHostOf, loginOf, type ServerUrl } from '../hosting/server-url.ts';

export const MYSQL_PORT = 3306;

export interface MysqlUrl extends ServerUrl {
  /** We started the server, and made up its password. */
  readonly isOurs?: boolean;
}

export function loadDriver(): Promise<typeof import('mysql2/promise')> {
  return importPeer('mysql2', 'A database of the type "mysql"', () => import('mysql2/promise'));
}

export async function logIn(url: MysqlUrl): Promise<Client> {
  const { createConnection } = await loadDriver();
  const options: ConnectionOptions = {
    ...firstHostOf(url, MYSQL_PORT),
    ...loginOf(url),
    ssl: tlsOf(url),
    database: decodeURIComponent(url.path) || undefined,
    multipleStatements: true,
    rowsAsArray: true,
    timezone: 'Z',
    typeCast: (field) => field.buffer(),
  };
  try {
    return await createConnection(options);
  } catch (error) {
    if (codeOf(error) !== 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED') throw error;
    if (!mayFetchKey(url)) {
      throw new ColdframeError(
        'MySQL takes this password only over TLS, or encrypted with its key. Add ?ssl-mode=VERIFY_IDENTITY to the URL, ' +
          'or on a network that you trust ?allowPublicKeyRetrieval=true',
        { cause: error },
      );
    }
    // Not at the first try: a mysql2 that does not know this option warns of it.
    return createConnection({ ...options, allowPublicKeyRetrieval: true });
  }
}

/**
 * Without TLS, a user's first login to MySQL 8 needs the server's key. Whoever sits in between could hand over
 * another, and so read the password.
 */
function mayFetchKey(url: MysqlUrl): boolean {
  const isAllowed = new URLSearchParams(url.query).get('allowPublicKeyRetrieval') === 'true';
  return url.isOurs || isAllowed || isLoopback(firstHostOf(url, MYSQL_PORT).host);
}

/** The parameters of MySQL's own URLs. */
function tlsOf({ query }: ServerUrl): ConnectionOptions['ssl'] {
  const parameters = new URLSearchParams(query);
  const mode = parameters.get('ssl-mode')?.toUpperCase() ?? 'DISABLED';
  const authority = parameters.get('ssl-ca');
  if (mode === 'DISABLED' || mode === 'PREFERRED') return undefined;
  const ca = authority ? readFileSync(authority) : undefined;
  return { rejectUnauthorized: mode !== 'REQUIRED', verifyIdentity: mode === 'VERIFY_IDENTITY', ca };
}
