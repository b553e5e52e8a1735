import { readMark } from './admin.ts';
import { FIRST_USER_ID } from './catalogue.ts';
import type { Connection } from './connection.ts';

const OTHER_THAN_DATABASES = `
  select 1 from pg_roles where oid >= ${FIRST_USER_ID}
  union all select 1 from pg_tablespace where oid >= ${FIRST_USER_ID}
  union all select 1 from pg_db_role_setting where setdatabase < ${FIRST_USER_ID}
  union all select 1 from pg_replication_slots
  union all select 1 from pg_file_settings where sourcefile like '%postgresql.auto.conf'`;

const DATABASES = `select datname, shobj_description(oid, 'pg_database') from pg_database where oid >= ${FIRST_USER_ID}`;

/** Whether a server holds anything that dropping our databases would not remove. `unmarked` are ours too. */
export async function hasServerWideState(admin: Connection, unmarked: readonly string[]): Promise<boolean> {
  if ((await admin.run(OTHER_THAN_DATABASES)).rows.length > 0) return true;
  const { rows } = await admin.run(DATABASES);
  return rows.some(([name, comment]) => !readMark(comment) && !unmarked.includes(name ?? ''));
}
