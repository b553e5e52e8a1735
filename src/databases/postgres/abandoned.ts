import { ColdframeError } from '../../errors/coldframe-error.ts';
import { DEFAULT_PREFIX, type Mark, readMark, sessionName } from './admin.ts';
import { quoteName, withConnection } from './connection.ts';
import { externalTarget } from './server/external.ts';

export interface Abandoned {
  readonly what: string;
  remove(): Promise<void>;
}

export interface Search {
  /** The `url` and `prefix` keys. */
  readonly url: string;
  readonly prefix: string | undefined;
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** Templates are caches, which a run builds again. */
  readonly withTemplates: boolean;
  note(text: string): void;
}

const OWN_DATABASES = `
  select datname, shobj_description(oid, 'pg_database') from pg_database
  where starts_with(datname, $1) and pg_has_role(datdba, 'usage') order by datname`;

/** Visits the databases on a server that bear our mark, and that no live run has. */
export async function forEachAbandoned(search: Search, visit: (database: Abandoned) => Promise<void>): Promise<void> {
  const target = externalTarget(search.url, search.variables);
  if (!target) throw new ColdframeError('its URL is no PostgreSQL URL.');
  await withConnection(target, { deadline: 60_000 }, async (admin) => {
    const { rows: databases } = await admin.run(OWN_DATABASES, [search.prefix ?? DEFAULT_PREFIX]);
    // In this order, since a lane's session is there before its database.
    const sessions = (await admin.run('select application_name from pg_stat_activity')).rows.flat();
    const isLive = (mark: Mark | undefined): boolean =>
      mark?.kind === 'lane' && sessions.includes(sessionName(mark.lane));
    for (const [name, comment] of databases) {
      const mark = readMark(comment);
      if (!name || !mark || isLive(mark) || (mark.kind === 'template' && !search.withTemplates)) continue;
      // A live lane may have to clone its template again, and does not say which one that is.
      if (mark.kind === 'template' && databases.some(([, other]) => isLive(readMark(other)))) {
        search.note(`Left the template ${name}, since a run is using its server.`);
        continue;
      }
      // Without force, so that the server refuses while anyone is connected.
      const remove = async (): Promise<void> => void (await admin.run(`drop database if exists ${quoteName(name)}`));
      await visit({ what: `${mark.kind === 'lane' ? 'database' : 'template'} ${name}`, remove });
    }
  });
}
