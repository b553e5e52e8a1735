import { dropDatabase } from './admin.ts';
import { withConnection } from './connection.ts';
import type { Target } from './url.ts';

/** For the janitor: drops a dead lane's databases from a server that outlives it. */
export default async function dropLeftOvers({ server, names }: { server: Target; names: string[] }): Promise<void> {
  await withConnection(server, { deadline: 30_000 }, async (admin) => {
    for (const name of names) await dropDatabase(admin, name);
  });
}
