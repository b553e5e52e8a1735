import { codeOf } from '../../errors/coldframe-error.ts';
import type { MysqlTable } from './catalogue.ts';
import { type Connection, texts } from './connection.ts';

/** Those of the tables that another session holds. A transaction holds each that it has read or written. */
export type FindHeld = (tables: readonly MysqlTable[]) => Promise<MysqlTable[]>;

const HELD = `
  select object_name from performance_schema.metadata_locks
  where object_type = 'TABLE' and object_schema = database() and lock_status = 'GRANTED'`;

/**
 * Reads the server's list of locks where it keeps one, as MySQL 8 does. Trying a lock is harmless only on MariaDB,
 * which gives way at once. MySQL waits a second, and meanwhile ends as a deadlock a transaction that goes on to write.
 */
export async function lockFinder(connection: Connection): Promise<FindHeld> {
  if (!(await listsLocks(connection))) return (tables) => connection.inTurn(() => findByLocking(connection, tables));
  return async (tables) => {
    const held = texts(await connection.inTurn(() => connection.run(HELD))).flat();
    // Where names are not case-sensitive, as on macOS, a lock bears the name in lower case.
    return tables.filter(({ name }) => held.includes(name) || held.includes(name.toLowerCase()));
  };
}

async function listsLocks(connection: Connection): Promise<boolean> {
  const isOn = `select 1 from performance_schema.setup_instruments
    where name = 'wait/lock/metadata/sql/mdl' and enabled = 'YES' and @@performance_schema`;
  // A user may lack the right to read them.
  return connection.run(`${HELD}; ${isOn}`).then(
    ({ count }) => count > 0,
    () => false,
  );
}

async function findByLocking(connection: Connection, tables: readonly MysqlTable[]): Promise<MysqlTable[]> {
  if (tables.length === 0 || (await canLock(connection, tables))) return [];
  const held: MysqlTable[] = [];
  for (const table of tables) if (!(await canLock(connection, [table]))) held.push(table);
  return held;
}

async function canLock(connection: Connection, tables: readonly MysqlTable[]): Promise<boolean> {
  // Only MariaDB reads the comment. MySQL refuses 0.
  await connection.run('set @coldframe_wait = @@lock_wait_timeout, lock_wait_timeout = 1 /*M! - 1 */');
  try {
    await connection.run(`lock tables ${tables.map(({ sql }) => `${sql} write`)}; unlock tables`);
    return true;
  } catch (error) {
    if (['ER_LOCK_WAIT_TIMEOUT', 'ER_LOCK_DEADLOCK'].includes(codeOf(error) ?? '')) return false;
    if (codeOf(error) === 'ER_NO_SUCH_TABLE') return true;
    throw error;
  } finally {
    await connection.run('set lock_wait_timeout = @coldframe_wait');
  }
}
