import { ColdframeError, codeOf } from '../../errors/coldframe-error.ts';
import { type Connection, quoteName, quoteText } from './connection.ts';

/** The comment on a database says that we made it, and what for. Nothing without one is ever dropped. */
export type Mark =
  | { readonly coldframe: 1; readonly kind: 'lane'; readonly lane: string }
  | { readonly coldframe: 1; readonly kind: 'template'; readonly hasFixtures: boolean };

export const DEFAULT_PREFIX = 'coldframe_';
export const LONGEST_NAME = 63;

export function readMark(comment: string | null | undefined): Mark | undefined {
  try {
    const mark = JSON.parse(comment ?? '') as Mark;
    return mark.coldframe === 1 ? mark : undefined;
  } catch {
    return undefined;
  }
}

export function markSql(name: string, mark: Mark): string {
  return `comment on database ${quoteName(name)} is ${quoteText(JSON.stringify(mark))}`;
}

/** A lane keeps a session of this name for as long as it lives. */
export function sessionName(lane: string): string {
  return `coldframe ${lane}`;
}

/** Without a template it is empty: template1 would refuse while anyone is connected to it. */
export async function createDatabase(admin: Connection, name: string, lane: string, template?: string): Promise<void> {
  if (template) await disconnectAll(admin, template);
  try {
    await admin.run(`create database ${quoteName(name)} template ${quoteName(template ?? 'template0')}`);
  } catch (error) {
    if (codeOf(error) !== '42501') throw error;
    const role = await admin.value('select quote_ident(current_user)');
    throw new ColdframeError(
      `The role ${role} lacks the CREATEDB privilege, and Coldframe works only in databases of its own. Run: ALTER ROLE ${role} CREATEDB`,
    );
  }
  await admin.run(markSql(name, { coldframe: 1, kind: 'lane', lane }));
  if (template) await copySettings(admin, template, name);
}

/** Makes a database that another lane created, in a folder that we have a copy of, this lane's own. */
export async function adoptDatabase(admin: Connection, found: string, name: string, lane: string): Promise<void> {
  await admin.run(
    `alter database ${quoteName(found)} rename to ${quoteName(name)}; ${markSql(name, { coldframe: 1, kind: 'lane', lane })}`,
  );
}

/** Only for a name that this lane made up, or one whose mark was read. */
export async function dropDatabase(admin: Connection, name: string): Promise<void> {
  await admin.run(`drop database if exists ${quoteName(name)} with (force)`);
}

export async function disconnectAll(admin: Connection, name: string): Promise<void> {
  await admin.run(
    `select pg_terminate_backend(pid) from pg_stat_activity
     where datname = $1 and backend_type = 'client backend' and pg_has_role(usesysid, 'usage')`,
    [name],
  );
}

/** A clone does not inherit what a migration set with ALTER DATABASE. */
async function copySettings(admin: Connection, from: string, to: string): Promise<void> {
  const { rows } = await admin.run(
    `select unnest(setconfig) from pg_db_role_setting join pg_database d on d.oid = setdatabase
     where datname = $1 and setrole = 0`,
    [from],
  );
  for (const [setting] of rows) {
    const [name = '', value = ''] = setting?.split(/=(.*)/s) ?? [];
    await admin.run(
      `select set_config(${quoteText(name)}, ${quoteText(value)}, true);
       alter database ${quoteName(to)} set ${quoteName(name)} from current`,
    );
  }
}
