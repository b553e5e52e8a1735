// MySQL and MongoDB keep no mark of whose run a database belongs to. Its name tells that a lane made it, and only the
// user can tell that this lane is dead.
import type { Declaration } from '../../config/config.ts';
import { laneDatabaseName } from '../../databases/hosting/host.ts';
import { prefixKey } from '../../databases/hosting/keys.ts';
import { parseServerUrl, type ServerUrl } from '../../databases/hosting/server-url.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Found, Search } from './leftover.ts';

const PATIENCE = 10_000;

interface Server {
  readonly databases: readonly string[];
  readonly inUse: readonly string[];
  drop(database: string): Promise<void>;
}

export async function findOnMysql(declaration: Declaration, search: Search, found: Found): Promise<void> {
  const { texts, withConnection } = await import('../../databases/mysql/connection.ts');
  const { default: dropDatabase } = await import('../../databases/mysql/drop-task.ts');
  const url = urlOf(declaration);
  const answers = await withConnection({ ...url, path: '' }, PATIENCE, (admin) =>
    admin.runAll('show databases; select db from information_schema.processlist'),
  );
  const [databases = [], inUse = []] = answers.map((answer) => texts(answer).flat());
  await visit({ databases, inUse, drop: (path) => dropDatabase({ ...url, path }) }, declaration, search, found);
}

export async function findOnMongodb(declaration: Declaration, search: Search, found: Found): Promise<void> {
  const { withDatabase, withSession } = await import('../../databases/mongodb/session.ts');
  const { default: dropDatabase } = await import('../../databases/mongodb/drop-task.ts');
  const url = urlOf(declaration);
  const listed = await withSession(url, PATIENCE, ({ db }) => db.admin().listDatabases({ nameOnly: true }));
  const databases = listed.databases.map(({ name }) => name);
  const drop = (name: string): Promise<void> => dropDatabase(withDatabase(url, name));
  await visit({ databases, inUse: [], drop }, declaration, search, found);
}

async function visit(server: Server, { name, raw }: Declaration, search: Search, found: Found): Promise<void> {
  const prefix = prefixKey.parse(raw.prefix);
  for (const database of server.databases) {
    const laneId = /^[0-9a-f]{12}/.exec(database.slice(prefix.length))?.[0];
    if (!laneId || database !== laneDatabaseName(prefix, { laneId, name })) continue;
    const what = `database ${database}`;
    if (server.inUse.includes(database)) search.note(`Left the ${what} alone: a session is using it.`);
    else if (laneId !== search.lane) search.note(`Left the ${what} alone. If its run is dead, add --lane ${laneId}.`);
    else await found({ what, remove: () => server.drop(database) });
  }
}

function urlOf({ raw }: Declaration): ServerUrl {
  const url = parseServerUrl(String(raw.url));
  if (!url) throw new ColdframeError('its URL cannot be read.');
  return url;
}
