import { z } from 'zod';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Table } from '../database.ts';
import { noSuchTable, tableNamed } from '../find.ts';
import { fixturesKey } from '../fixtures/fixtures.ts';
import { migrationsKey } from '../migrations/migrations.ts';

export const comparedKeys = {
  migrations: migrationsKey,
  fixtures: fixturesKey,
  exclude: z.array(z.string().min(1)).default([]).describe('Tables or collections that are neither tracked nor reset.'),
};

export const leaksKey = z
  .enum(['fail', 'ignore'])
  .default('fail')
  .describe('What to do about a transaction or lock that a service still holds after a scenario.');

export type ComparedOptions = z.output<z.ZodObject<typeof comparedKeys>> & { readonly leaks?: 'fail' | 'ignore' };

export function withoutExcluded<T extends Table>(tables: readonly T[], exclude: readonly string[]): T[] {
  const unknown = exclude.find((name) => !tableNamed(tables, name));
  if (unknown !== undefined) throw new ColdframeError(`In "exclude": ${noSuchTable(unknown, tables)}`);
  return tables.filter((table) => !exclude.some((name) => tableNamed(tables, name) === table));
}
