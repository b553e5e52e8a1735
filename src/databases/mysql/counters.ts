import type { MysqlTable } from './catalogue.ts';
import { type Connection, quoteName, quoteText, texts } from './connection.ts';

/** For each AUTO_INCREMENT and sequence, the statement that would put it where it is now. */
export async function readCounters(connection: Connection, tables: readonly MysqlTable[]): Promise<Set<string>> {
  const sequences = tables.filter(({ type }) => type === 'SEQUENCE');
  const results = await connection.runAll(
    [
      'select table_name, auto_increment from information_schema.tables where table_schema = database()',
      ...sequences.map(({ name, sql }) => `select ${quoteText(name)}, next_not_cached_value from ${sql}`),
    ].join(';'),
  );
  const [ofTables = [], ...ofSequences] = results.map(texts);
  const names = new Set(tables.filter(({ hasAutoIncrement }) => hasAutoIncrement).map(({ name }) => name));
  return new Set([
    // MySQL 8 may give no counter for a table that has never had a row.
    ...ofTables.flatMap(([name = '', next]) =>
      names.has(name) ? `alter table ${quoteName(name)} auto_increment = ${next || 1}` : [],
    ),
    ...ofSequences.flat().map(([name = '', next]) => `alter sequence ${quoteName(name)} restart with ${next}`),
  ]);
}

/** A value that comes from a sequence's cache leaves no trace. */
export async function emptySequenceCaches(connection: Connection, tables: readonly MysqlTable[]): Promise<void> {
  for (const { sql } of tables.filter(({ type }) => type === 'SEQUENCE')) {
    await connection.run(
      `alter sequence ${sql} restart with ${texts(await connection.run(`select nextval(${sql})`))[0]}`,
    );
  }
}

/**
 * Rises whenever another session begins to change any schema on the server. It is far cheaper to read than the
 * catalogue is.
 */
export async function othersDdlCount(connection: Connection): Promise<number> {
  const shows = ['global', 'session'].map((scope) => `show ${scope} status like 'Com\\_%'`);
  const [all = 0, own = 0] = (await connection.runAll(shows.join(';'))).map((result) =>
    texts(result)
      .filter(([name = '']) => /^Com_(alter|create|drop|rename)/.test(name))
      .reduce((sum, [, count]) => sum + Number(count), 0),
  );
  return all - own;
}
