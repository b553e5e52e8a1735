import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { type Column, SQL_NOUNS, type Table, type TableStore } from './database.ts';

export function tableNamed<T extends Table>(tables: readonly T[], name: string): T | undefined {
  return tables.find((table) => table.name === name) ?? tables.find(({ aliases }) => aliases?.includes(name));
}

export function noSuchTable(name: string, tables: readonly Table[], nouns = SQL_NOUNS): string {
  const names = tables.map((table) => table.name);
  const inOtherSchema = names.find((known) => known.endsWith(`.${name}`));
  return `There is no ${nouns.table} "${name}". ${inOtherSchema ? `Did you mean "${inOtherSchema}"?` : suggest(name, names)}`;
}

export async function findTable<T extends Table>(store: TableStore<T>, name: string): Promise<T> {
  const table = tableNamed(await store.tables([name]), name);
  if (table) return table;
  throw new ColdframeError(noSuchTable(name, await store.tables(), store.nouns));
}

/** Undefined only for a table without a schema. */
export function findColumn({ name: table, columns }: Table, name: string): Column | undefined {
  const column = columns?.find((candidate) => candidate.name === name);
  if (column || !columns) return column;
  const known = columns.map((candidate) => candidate.name);
  throw new ColdframeError(`The table "${table}" has no column "${name}". ${suggest(name, known)}`);
}
