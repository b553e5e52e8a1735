import { connect } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { formatTarget, type Target } from '../../url.ts';
import { int32 } from '../wire/fields.ts';
import { Peer } from '../wire/peer.ts';

const CONNECT_DEADLINE = 10_000;

export interface Upstream {
  readonly peer: Peer;
  /** As the server reported them. */
  readonly settings: Record<string, string>;
  readonly key: Buffer;
}

/** Lets `pg` do TLS and the login, with a service's own start-up settings, and then takes its socket over. */
export async function openUpstream(target: Target, wanted: Readonly<Record<string, string>>): Promise<Upstream> {
  const { user, database, parameters } = target;
  const client = new pg.Client({
    connectionString: formatTarget({ ...target, parameters: { ...parameters, uselibpqcompat: 'true' } }),
    connectionTimeoutMillis: CONNECT_DEADLINE,
  });
  const options = [parameters.options, wanted.options].filter(Boolean).join(' ');
  Object.assign(client, { getStartupConf: () => ({ ...wanted, ...(options && { options }), user, database }) });
  const settings: Record<string, string> = {};
  let key: Buffer = Buffer.alloc(8);
  client.on('error', () => {});
  client.connection.on('parameterStatus', (status: { parameterName: string; parameterValue: string }) => {
    settings[status.parameterName] = status.parameterValue;
  });
  client.connection.on('backendKeyData', (data: { processID: number; secretKey: number }) => {
    key = Buffer.concat([int32(data.processID), int32(data.secretKey)]);
  });
  await client.connect();
  return { peer: new Peer(client.connection.stream.removeAllListeners('data')), settings, key };
}

export function forwardCancel({ host, port }: Target, request: Buffer): void {
  const socket = connect(host.startsWith('/') ? { path: join(host, `.s.PGSQL.${port}`) } : { host, port });
  // The protocol promises nothing of a cancellation, and gives no answer to one.
  socket.on('error', () => {}).setTimeout(CONNECT_DEADLINE, () => socket.destroy());
  socket.end(request);
}
