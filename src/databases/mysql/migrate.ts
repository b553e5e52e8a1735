import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { hostAndPort } from '../../network/address.ts';
import { firstHostOf, formatServerUrl, loginOf, type ServerUrl } from '../hosting/server-url.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import type { SqlFile } from '../migrations/sql-files.ts';
import { SET_UP_DEADLINE, withConnection } from './connection.ts';
import { MYSQL_PORT, type MysqlUrl } from './log-in.ts';
import { splitSql } from './split-sql.ts';

/** mysqldump wraps some of these in a versioned comment. */
const OTHER_DATABASE = /(^|;)(\s|(--|#)[^\n]*\n)*(\/\*!\d* *)?(use|(create|drop)\s+(database|schema))\b/i;

/** The address as Go's driver spells it. */
export function goDsn(url: ServerUrl): string {
  const { host, port } = firstHostOf(url, MYSQL_PORT);
  const { user, password } = loginOf(url);
  return `${user}:${password}@tcp(${hostAndPort(host, port)})/${url.path}`;
}

export function migrationTarget(url: MysqlUrl): MigrationTarget {
  const { host, port } = firstHostOf(url, MYSQL_PORT);
  return {
    async runSql(files) {
      for (const file of files) refuseOtherDatabases(file);
      for (const file of files) await runFile(url, file);
    },
    toolCommand(tool, folder) {
      if (tool === 'tern') throw new ColdframeError('tern migrates only PostgreSQL.');
      return tool === 'goose'
        ? ['goose', '-dir', folder, 'mysql', `${goDsn(url)}?parseTime=true`, 'up']
        : ['migrate', '-path', folder, '-database', `mysql://${goDsn(url)}`, 'up'];
    },
    variables: {
      DATABASE_URL: formatServerUrl(url),
      MYSQL_HOST: host,
      MYSQL_TCP_PORT: String(port),
      MYSQL_USER: loginOf(url).user,
      MYSQL_PWD: loginOf(url).password,
      MYSQL_DATABASE: url.path,
    },
  };
}

function refuseOtherDatabases({ name, sql }: SqlFile): void {
  const found = splitSql(sql).find(({ text }) => OTHER_DATABASE.test(text.replace(/'[^']*'/g, '')));
  if (!found) return;
  throw new ColdframeError(
    `${name}:${found.line} makes, drops or switches to another database. ` +
      "Remove that statement: migrations run in the lane's own database.",
  );
}

/** Each file has a session of its own, since a dump changes its settings. */
function runFile(url: MysqlUrl, { name, sql }: SqlFile): Promise<void> {
  return withConnection(url, SET_UP_DEADLINE, async (connection) => {
    for (const { text, line } of splitSql(sql)) {
      await connection.run(text).catch((error: unknown) => {
        throw new ColdframeError(`The migration failed at ${name}:${line}: ${messageOf(error)}`);
      });
    }
    await connection.run('commit');
  });
}
