import { quoteName, quoteText, texts, withConnection } from './connection.ts';
import type { MysqlUrl } from './log-in.ts';

/** Drops a lane's database. The janitor calls this too, when a run has died. */
export default function dropDatabase(url: MysqlUrl): Promise<void> {
  return withConnection({ ...url, path: '' }, 60_000, async (admin) => {
    // An open transaction would hold it up.
    const sessions = await admin.run(`select id from information_schema.processlist where db = ${quoteText(url.path)}`);
    for (const [id] of texts(sessions)) await admin.run(`kill ${id}`).catch(() => {});
    await admin.run(`set lock_wait_timeout = 30; drop database if exists ${quoteName(url.path)}`);
  });
}
