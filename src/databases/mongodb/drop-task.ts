import type { ServerUrl } from '../hosting/server-url.ts';
import { withSession } from './session.ts';

/** Drops a lane's database. The janitor calls this too, when a run has died. */
export default async function dropDatabase(url: ServerUrl): Promise<void> {
  await withSession(url, 5000, ({ db }) => db.dropDatabase());
}
