import { ColdframeError } from '../errors/coldframe-error.ts';
import type { TableStore } from './database.ts';

export interface OpenedStore extends TableStore {
  close(): Promise<void>;
}

type Opener = () => Promise<{ default(url: string): Promise<OpenedStore> }>;

/** By the scheme of a URL. */
const openers: Readonly<Record<string, Opener>> = {
  postgres: () => import('./postgres/read-only.ts'),
  postgresql: () => import('./postgres/read-only.ts'),
  mysql: () => import('./mysql/read-only.ts'),
  mariadb: () => import('./mysql/read-only.ts'),
  sqlite: () => import('./sqlite/read-only.ts'),
  file: () => import('./sqlite/read-only.ts'),
  mongodb: () => import('./mongodb/read-only.ts'),
  'mongodb+srv': () => import('./mongodb/read-only.ts'),
};

/** Opens a database that no lane made, for reading only. */
export async function openStore(url: string): Promise<OpenedStore> {
  const [, open] = Object.entries(openers).find(([scheme]) => url.startsWith(`${scheme}:`)) ?? [];
  if (open) return (await open()).default(url);
  const schemes = Object.keys(openers).map((scheme) => `${scheme}:`);
  throw new ColdframeError(`The URL of a database must start with one of: ${schemes.join(' ')}`);
}
