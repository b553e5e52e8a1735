import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../errors/coldframe-error.ts';
import { LOOPBACK } from '../../network/address.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { withoutFiles } from '../../resource/server.ts';
import type { HostRecipe } from '../hosting/host.ts';
import { atHost, firstHostOf, type ServerUrl } from '../hosting/server-url.ts';
import type { MongoOptions } from './keys.ts';
import { findMongod } from './mongod.ts';
import { MONGODB_PORT as PORT, type Session, withSession } from './session.ts';

const USER = 'root';
const SET = 'coldframe';
const PATIENCE = 2000;
const CODES = { alreadyInitialised: '23', loginFailed: '18' };

/** The members of a set with logins share a key, which must be in a file that only mongod's user can read. */
const WITH_KEY_FILE =
  'umask 077 && echo "$COLDFRAME_KEY" >/tmp/key && { chown mongodb /tmp/key || true; } && exec docker-entrypoint.sh "$@" --keyFile /tmp/key';

export function mongoRecipe(options: MongoOptions, context: ResourceContext, isContainer: boolean): HostRecipe {
  const { auth, replica_set: isSet } = options;
  const password = randomBytes(16).toString('hex');
  const key = randomBytes(24).toString('hex');
  const switches = [...(isSet ? ['--replSet', SET] : []), ...(auth ? ['--auth'] : [])];

  /** A new set has no primary until it is told its members. */
  async function lead({ client }: Session, url: ServerUrl): Promise<void> {
    const admin = client.db('admin');
    if (!isSet || (await admin.command({ hello: 1 })).isWritablePrimary) return;
    const members = [{ _id: 0, host: `${LOOPBACK}:${isContainer ? PORT : firstHostOf(url, PORT).port}` }];
    await admin.command({ replSetInitiate: { _id: SET, members } }).catch((error: unknown) => {
      if (codeOf(error) !== CODES.alreadyInitialised) throw error;
    });
    throw new Error('the replica set has no primary yet');
  }

  /** Until it has a user, mongod lets a client on the loopback address make one. The image does that by itself. */
  function addUser(url: ServerUrl): Promise<void> {
    const local = atHost({ ...url, credentials: '' }, LOOPBACK, firstHostOf(url, PORT).port);
    return withSession(local, PATIENCE, async (session) => {
      await lead(session, url);
      await session.client.db('admin').command({ createUser: USER, pwd: password, roles: ['root'] });
    });
  }

  return {
    schemes: ['mongodb', 'mongodb+srv'],
    port: PORT,
    // Each reader has its own address for the server, so none may follow the one that the set advertises.
    own: { credentials: auth ? `${USER}:${password}` : '', path: '', query: 'directConnection=true' },
    keysOf: { process: ['binary', 'version'], ownServer: ['replica_set', 'auth'] },
    async process(ports) {
      const cwd = context.janitor.temporaryFolder('mongodb');
      const { bindAddress } = context.site;
      const addresses = bindAddress === '0.0.0.0' ? [bindAddress] : [...new Set([LOOPBACK, bindAddress])];
      const command = [
        await findMongod(options, context),
        '--dbpath',
        cwd,
        '--port',
        String(ports.get('mongodb')),
        '--bind_ip',
        addresses.join(),
      ];
      if (process.platform !== 'win32') command.push('--nounixsocket');
      if (isSet && auth) {
        writeFileSync(join(cwd, 'key'), key, { mode: 0o600 });
        command.push('--keyFile', join(cwd, 'key'));
      }
      return { command: [...command, ...switches], cwd, environment: {}, stopSignal: 'SIGKILL' };
    },
    container: () => ({
      entrypoint: isSet && auth ? ['sh', '-c', WITH_KEY_FILE, 'sh'] : undefined,
      command: ['mongod', '--bind_ip_all', ...switches],
      environment: { ...(auth && { COLDFRAME_KEY: key }) },
      login: withoutFiles({
        MONGO_INITDB_ROOT_USERNAME: auth ? USER : '',
        MONGO_INITDB_ROOT_PASSWORD: auth ? password : '',
      }),
      tmpfs: ['/data/db', '/data/configdb'],
      stopSignal: 'SIGKILL',
    }),
    greet: (url) =>
      withSession(url, PATIENCE, async (session) => {
        await session.client.db('admin').command({ ping: 1 });
        await lead(session, url);
      }).catch(async (error: unknown) => {
        if (auth && !isContainer && codeOf(error) === CODES.loginFailed) await addUser(url);
        throw error;
      }),
  };
}
