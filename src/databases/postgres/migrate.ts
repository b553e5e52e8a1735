import { ColdframeError, codeOf } from '../../errors/coldframe-error.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import type { SqlFile } from '../migrations/sql-files.ts';
import { type Connection, explainError, withConnection } from './connection.ts';
import { type Statement, splitSql } from './split-sql.ts';
import { formatTarget, type Target } from './url.ts';

export const SET_UP_DEADLINE = 300_000;

/** CREATE INDEX CONCURRENTLY and its kin, a procedure that commits, and the use of a new enum value. */
const NEEDS_NO_TRANSACTION = ['25001', '2D000', '55P04'];
const OWN_TRANSACTION = /^(begin|start\s+transaction|commit)\b/i;
/** The roles of the server that was dumped do not exist here. */
const OWNERS_AND_GRANTS = /^(alter\s.*\sowner\s+to\s|grant\s|revoke\s|alter\s+default\s+privileges\s)/is;
/** What the dump of a lane's database holds besides the user's schema. */
const TRACKING = /\b_coldframe(_|\b)/;

export function migrationTarget(target: Target): MigrationTarget {
  // Anyone can read a program's arguments, so a tool gets the password from PGPASSWORD.
  const url = formatTarget({ ...target, password: '' });
  return {
    runSql: (files) =>
      withConnection(target, { deadline: SET_UP_DEADLINE }, async (connection) => {
        for (const file of files) await runFile(connection, file);
      }),
    toolCommand: (tool, folder) =>
      ({
        goose: ['goose', '-dir', folder, 'postgres', url, 'up'],
        tern: ['tern', 'migrate', '--migrations', folder, '--conn-string', url],
        'golang-migrate': ['migrate', '-path', folder, '-database', url, 'up'],
      })[tool],
    variables: {
      DATABASE_URL: formatTarget(target),
      PGHOST: target.host,
      PGPORT: String(target.port),
      PGUSER: target.user,
      PGPASSWORD: target.password,
      PGDATABASE: target.database,
    },
  };
}

/** In one transaction, as most tools would run it, unless the file cannot be. */
async function runFile(connection: Connection, { name, sql }: SqlFile): Promise<void> {
  const isDump = /^-- PostgreSQL database dump$/m.test(sql);
  const statements = splitSql(sql).filter(
    ({ text }) =>
      !/^\\(un)?restrict\b/.test(text) && !(isDump && (OWNERS_AND_GRANTS.test(text) || TRACKING.test(text))),
  );
  const runAll = async (list: readonly Statement[]): Promise<void> => {
    for (const statement of list) await runStatement(connection, statement, name);
  };
  if (isDump || statements.some(({ text }) => OWN_TRANSACTION.test(text))) await runAll(statements);
  else {
    try {
      await runAll([{ text: 'begin', line: 1 }, ...statements, { text: 'commit', line: sql.split('\n').length }]);
    } catch (error) {
      if (!NEEDS_NO_TRANSACTION.includes(codeOf((error as Error).cause) ?? '')) throw error;
      await connection.run('rollback');
      await runAll(statements);
    }
  }
  if (connection.isInTransaction) throw new ColdframeError(`The migration ${name} never commits its transaction.`);
  // A dump empties the search path, which the next file would inherit.
  await connection.run('discard all');
}

async function runStatement(connection: Connection, { text, line, data }: Statement, file: string): Promise<void> {
  if (text.startsWith('\\')) {
    throw new ColdframeError(
      `${file}:${line}: ${text.split(/\s/)[0]} is a command of psql, not SQL. Remove it, or run psql as the migrations' "command".`,
    );
  }
  try {
    await (data === undefined ? connection.run(text) : connection.copyIn(text, data));
  } catch (error) {
    const linesBefore = text.slice(0, Number((error as { position?: string }).position ?? 0)).split('\n').length - 1;
    throw new ColdframeError(`The migration failed at ${file}:${line + linesBefore}: ${explainError(error)}`, {
      cause: error,
    });
  }
}
