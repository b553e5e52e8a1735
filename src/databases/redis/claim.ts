import { ColdframeError } from '../../errors/coldframe-error.ts';
import { describeServerUrl, type ServerUrl } from '../hosting/server-url.ts';
import type { Connection } from './connection.ts';

const CLIENT_PREFIX = 'coldframe-';

/** A numbered database on a user's server that was empty when a lane took it. */
export interface Claim {
  readonly url: ServerUrl;
  /** The name of the lane's connection. It tells other runs that the database is in use, and ends with the lane. */
  readonly holder: string;
  /** The server's run_id, which no other server has, nor this one after a restart. */
  readonly serverId: string;
}

/** Takes the database that the connection has selected, or refuses it. `earlier` is a claim that lost its connection. */
export async function claimDatabase(
  connection: Connection,
  url: ServerUrl,
  owner: string,
  earlier?: Claim,
): Promise<Claim> {
  const claim = { url, holder: CLIENT_PREFIX + owner, serverId: await serverIdOf(connection) };
  const where = describeServerUrl(url);
  if ((await connection.info('cluster')).get('cluster_enabled') === '1') {
    throw new ColdframeError(`${where} is part of a cluster, whose other nodes cannot be checked or reset.`);
  }
  await connection.send('CLIENT', 'SETNAME', claim.holder);
  if (await hasOtherHolder(connection, claim)) {
    throw new ColdframeError(
      `${where} is in use by another run of Coldframe. Give each run a database number of its own.`,
    );
  }
  const size = await connection.send('DBSIZE');
  if (size === 0 || claim.serverId === earlier?.serverId) return claim;
  throw new ColdframeError(
    `${where} holds ${size} ${size === 1 ? 'key' : 'keys'} that this run did not put there, so it was left untouched.\n` +
      'Check which server this is. Then name an empty database at the end of the URL, or empty this one yourself.',
  );
}

/** Empties the database, unless another server answers there by now or another run has taken it. */
export async function releaseDatabase(connection: Connection, claim: Claim): Promise<void> {
  if ((await serverIdOf(connection)) !== claim.serverId || (await hasOtherHolder(connection, claim))) return;
  await connection.transact([['SELECT', claim.url.path], ['FLUSHDB']]);
}

async function serverIdOf(connection: Connection): Promise<string> {
  const id = (await connection.info('server')).get('run_id');
  if (id) return id;
  throw new ColdframeError('The server gives no run_id in INFO, so it could not be told from another.');
}

async function hasOtherHolder(connection: Connection, { url, holder }: Claim): Promise<boolean> {
  const clients = String(await connection.send('CLIENT', 'LIST')).matchAll(/ name=(\S*) .*? db=(\d+) /g);
  return [...clients].some(
    ([, name = '', database]) => name.startsWith(CLIENT_PREFIX) && name !== holder && database === url.path,
  );
}
