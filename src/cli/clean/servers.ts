import type { Declaration } from '../../config/config.ts';
import { throwAll } from '../../errors/attempt-all.ts';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { Finder, Found, Search } from './leftover.ts';
import { findOnMongodb, findOnMysql } from './unmarked-databases.ts';

const finders = new Map<unknown, (declaration: Declaration, search: Search, found: Found) => Promise<void>>([
  ['postgres', findOnPostgres],
  ['mysql', findOnMysql],
  ['mongodb', findOnMongodb],
]);

/** Looks on each server that a `url` names. A server that Coldframe started took its databases with it. */
export const findOnServers: Finder = async (search, found) => {
  // Nothing is ever made in a remote environment.
  if (!search.config || search.config.settings.remote) return;
  const errors: Error[] = [];
  for (const declaration of search.config.declarations) {
    const { name, raw } = declaration;
    if (typeof raw.url !== 'string') continue;
    await finders
      .get(raw.type)?.(declaration, search, found)
      .catch((error: unknown) => {
        const problem = `Could not look on the server of "${name}": ${messageOf(error)}`;
        if (String(raw.optional) === 'true') search.note(problem);
        else errors.push(new ColdframeError(problem));
      });
  }
  throwAll(errors);
};

async function findOnPostgres({ raw }: Declaration, search: Search, found: Found): Promise<void> {
  const { forEachAbandoned } = await import('../../databases/postgres/abandoned.ts');
  const { variables, cacheDirectory, note } = search;
  const prefix = typeof raw.prefix === 'string' ? raw.prefix : undefined;
  const withTemplates = cacheDirectory !== undefined;
  await forEachAbandoned({ url: String(raw.url), variables, prefix, withTemplates, note }, found);
}
