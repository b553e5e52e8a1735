import { createHash } from 'node:crypto';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Fixtures } from '../fixtures/fixtures.ts';
import type { Migrations } from '../migrations/migrations.ts';
import { createDatabase, disconnectAll, dropDatabase, markSql, readMark } from './admin.ts';
import { IS_USERS_SCHEMA } from './catalogue.ts';
import { type Connection, quoteName, withConnection } from './connection.ts';
import { migrationTarget, SET_UP_DEADLINE } from './migrate.ts';
import { PostgresStore } from './store.ts';
import type { Target } from './url.ts';

/** Raise it when the same inputs would give another template. */
const FORMAT = '1';

export interface Template {
  readonly name: string;
  /** False when fixtures depend on the time or on code, and so are loaded into each clone. */
  readonly hasFixtures: boolean;
}

export interface Recipe {
  readonly migrations: Migrations | undefined;
  readonly fixtures: Fixtures;
}

export interface Workshop {
  readonly admin: Connection;
  readonly lane: string;
  /** The lane's own database, which becomes the template once it is whole. So `${db.url}` serves a command too. */
  readonly target: Target;
}

/** Undefined when the result cannot be told from files. */
export function recipeHash({ migrations, fixtures }: Recipe, ...more: string[]): string | undefined {
  const contents = migrations ? migrations.contents() : [];
  if (!contents) return undefined;
  const hash = createHash('sha256');
  for (const part of [FORMAT, ...more, ...contents, ...((migrations && fixtures.contents()) ?? ['no fixtures'])]) {
    hash.update(`${Buffer.byteLength(part)}:`).update(part);
  }
  return hash.digest('hex').slice(0, 20);
}

export async function findTemplate(admin: Connection, name: string): Promise<Template | undefined> {
  const sql = `select shobj_description(oid, 'pg_database') from pg_database where datname = $1`;
  const [found] = (await admin.run(sql, [name])).rows;
  if (!found) return undefined;
  const mark = readMark(found[0]);
  if (mark?.kind === 'template') return { name, hasFixtures: mark.hasFixtures };
  throw new ColdframeError(`The server has a database "${name}" that Coldframe did not make. Set another "prefix".`);
}

/** Builds it unless another lane or run has. It gets its name last, so a half-built one is never found. */
export async function sharedTemplate(name: string, recipe: Recipe, workshop: Workshop): Promise<Template> {
  const { admin } = workshop;
  await admin.run('select pg_advisory_lock(hashtextextended($1, 0))', [name]);
  try {
    return (await findTemplate(admin, name)) ?? (await buildTemplate(name, recipe, workshop, { isShared: true }));
  } catch (error) {
    // Advisory locks do not reach a run whose URL names another database of this server.
    const rivals = await findTemplate(admin, name);
    if (!rivals) throw error;
    await dropDatabase(admin, workshop.target.database);
    return rivals;
  } finally {
    await admin.run('select pg_advisory_unlock(hashtextextended($1, 0))', [name]);
  }
}

/** Returns the name of a clone that is kept with the template, so that a later run need only rename it. */
export async function stockClone({ name: template }: Template, { admin, lane }: Workshop): Promise<string> {
  const name = template.replace(/template_(?=[0-9a-f]+$)/, 'stock_');
  const isThere = await admin.value('select 1 from pg_database where datname = $1', [name]);
  if (!isThere) await createDatabase(admin, name, lane, template);
  return name;
}

export async function buildTemplate(
  name: string,
  { migrations, fixtures }: Recipe,
  { admin, lane, target }: Workshop,
  { isShared }: { readonly isShared: boolean },
): Promise<Template> {
  await createDatabase(admin, target.database, lane);
  await migrations?.run(migrationTarget(target));
  const hasFixtures =
    migrations !== undefined &&
    fixtures.contents() !== undefined &&
    (await loadFixtures(fixtures, target, { unlessTimeBound: true }));
  await disconnectAll(admin, target.database);
  await admin.run(`
    alter database ${quoteName(target.database)} rename to ${quoteName(name)};
    alter database ${quoteName(name)} allow_connections false;
    ${isShared ? markSql(name, { coldframe: 1, kind: 'template', hasFixtures }) : ''}`);
  return { name, hasFixtures };
}

/** Loads the baseline's fixtures, and brings materialised views up to date with them. Returns whether it did. */
export async function loadFixtures(
  fixtures: Fixtures,
  target: Target,
  { unlessTimeBound = false } = {},
): Promise<boolean> {
  if (!fixtures.folder) return true;
  return withConnection(target, { deadline: SET_UP_DEADLINE }, async (connection) => {
    const store = new PostgresStore(connection);
    if (unlessTimeBound && (await fixtures.dependsOnTheClock(store))) return false;
    await fixtures.loadBaseline(store);
    const refreshes = await connection.value(`
      select string_agg(format('refresh materialized view %s', c.oid::regclass), ';' order by c.oid)
      from pg_class c join pg_namespace n on n.oid = relnamespace where relkind = 'm' and relispopulated and ${IS_USERS_SCHEMA}`);
    if (refreshes) await connection.run(refreshes);
    return true;
  });
}
