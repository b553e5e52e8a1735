import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { Finder } from './leftover.ts';

/** Looks on each server that a `url` names. A server that Coldframe started took its databases with it. */
export const findOnPostgres: Finder = async ({ config, variables, cacheDirectory, note }, found) => {
  for (const { name, raw } of config?.declarations ?? []) {
    if (raw.type !== 'postgres' || typeof raw.url !== 'string') continue;
    const { forEachAbandoned } = await import('../../databases/postgres/abandoned.ts');
    const prefix = typeof raw.prefix === 'string' ? raw.prefix : undefined;
    const search = { url: raw.url, variables, prefix, withTemplates: cacheDirectory !== undefined, note };
    await forEachAbandoned(search, found).catch((error: unknown) => {
      const problem = `Could not look on the server of "${name}": ${messageOf(error)}`;
      if (String(raw.optional) !== 'true') throw new ColdframeError(problem);
      note(problem);
    });
  }
};
