import { pathToFileURL } from 'node:url';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { MigrationTarget } from '../migrations/migrations.ts';
import type { SqlFile } from '../migrations/sql-files.ts';
import type { Connection } from './connection.ts';
import { splitSql } from './split-sql.ts';

export function migrationTarget(path: string, connection: Connection): MigrationTarget {
  return {
    async runSql(files) {
      for (const file of files) runFile(connection, file);
    },
    toolCommand(tool, folder) {
      if (tool === 'tern') throw new ColdframeError('tern migrates only PostgreSQL.');
      return tool === 'goose'
        ? ['goose', '-dir', folder, 'sqlite3', path, 'up']
        : ['migrate', '-path', folder, '-database', `sqlite://${path}`, 'up'];
    },
    variables: { DATABASE_URL: pathToFileURL(path).href, DATABASE_PATH: path },
  };
}

function runFile(connection: Connection, { name, sql }: SqlFile): void {
  // As in the sqlite3 shell. Otherwise, rebuilding a table would delete the rows that point to it.
  connection.exec('pragma foreign_keys = off');
  for (const { text, line } of splitSql(sql)) {
    try {
      connection.exec(text);
    } catch (error) {
      throw new ColdframeError(`The migration failed at ${name}:${line}: ${messageOf(error)}`);
    }
  }
  try {
    connection.transaction('deferred', () => {});
  } catch {
    throw new ColdframeError(`The migration ${name} never commits its transaction.`);
  }
  connection.close();
}
