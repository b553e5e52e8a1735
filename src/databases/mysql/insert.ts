import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { Batch } from '../database.ts';
import type { MysqlTable } from './catalogue.ts';
import { type Connection, quoteName, texts } from './connection.ts';
import { cellLiteral, inChunks } from './values.ts';

/** MySQL cannot defer a foreign key, so rows that point to each other are checked once they are all there. */
export async function insertGroup(connection: Connection, group: readonly Batch<MysqlTable>[]): Promise<void> {
  const isCircle = group.length > 1 || group.some(({ table }) => table.references.includes(table.name));
  const forEach = async (work: (batch: Batch<MysqlTable>) => Promise<void>): Promise<void> => {
    for (const batch of group) {
      await work(batch).catch((error: unknown) => {
        const what = `the rows of ${batch.source} to "${batch.table.name}"`;
        throw new ColdframeError(`Cannot add ${what}: ${messageOf(error)}`, { cause: error });
      });
    }
  };
  await connection.run(`set foreign_key_checks = ${isCircle ? 0 : 1}`);
  await forEach(async (batch) => {
    for (const statement of insertStatements(batch)) await connection.run(statement);
  });
  if (isCircle) await forEach(({ table }) => refuseOrphans(connection, table));
}

/** Neighbours that name the same columns share a statement. */
function insertStatements({ table, rows }: Batch<MysqlTable>): string[] {
  const runs: { names: string; tuples: string[] }[] = [];
  for (const row of rows) {
    const columns = table.columns.filter(({ name }) => row.has(name));
    const names = columns.map(({ name }) => quoteName(name)).join(', ');
    if (runs.at(-1)?.names !== names) runs.push({ names, tuples: [] });
    runs.at(-1)?.tuples.push(`(${columns.map((column) => cellLiteral(column, row.get(column.name) ?? null))})`);
  }
  return runs.flatMap(({ names, tuples }) =>
    inChunks(tuples).map((chunk) => `insert into ${table.sql} (${names}) values ${chunk}`),
  );
}

async function refuseOrphans(connection: Connection, { sql, foreignKeys }: MysqlTable): Promise<void> {
  for (const { parent, pairs } of foreignKeys) {
    const own = pairs.map(([column]) => `c.${quoteName(column)}`);
    const joined = pairs.map(([, column], index) => `p.${quoteName(column)} = ${own[index]}`).join(' and ');
    const found = await connection.run(`
      select ${own} from ${sql} c where ${own.map((column) => `${column} is not null`).join(' and ')}
      and not exists (select 1 from ${quoteName(parent)} p where ${joined}) limit 1`);
    const [orphan] = texts(found);
    if (orphan)
      throw new Error(`a foreign key fails: (${pairs.map(([column]) => column)}) = (${orphan}) is not in "${parent}"`);
  }
}
