import type { Command, Connection } from './connection.ts';

export interface Entry {
  readonly database: string;
  readonly key: Buffer;
  readonly dump: Buffer;
  /** Milliseconds left, or -1. */
  readonly ttl: number;
}

/** Every key of some numbered databases. */
export type Snapshot = ReadonlyMap<string, Entry>;

/** `home` is the database that the connection has selected, and has again after every round trip. */
export async function takeSnapshot(
  connection: Connection,
  databases: readonly string[],
  home: string,
): Promise<Snapshot> {
  const entries = new Map<string, Entry>();
  for (const database of databases) {
    const there = async (commands: readonly Command[]): Promise<unknown[]> =>
      (await connection.sendAll([['SELECT', database], ...commands, ['SELECT', home]])).slice(1, -1);
    let cursor = '0';
    do {
      const [[next, keys]] = (await there([['SCAN', cursor, 'COUNT', '1000']])) as [[Buffer, Buffer[]]];
      const replies =
        keys.length > 0
          ? await there(
              keys.flatMap((key): Command[] => [
                ['PTTL', key],
                ['DUMP', key],
              ]),
            )
          : [];
      for (const [index, key] of keys.entries()) {
        const [ttl, dump] = replies.slice(2 * index, 2 * index + 2) as [number, Buffer | null];
        if (dump) entries.set(`${database}/${key.toString('latin1')}`, { database, key, dump, ttl });
      }
      cursor = String(next);
    } while (cursor !== '0');
  }
  return entries;
}

/** A lasting key that has not changed is not written, so a client that blocks on it notices nothing. */
export async function restoreSnapshot(
  connection: Connection,
  baseline: Snapshot,
  present: Snapshot,
  home: string,
): Promise<void> {
  const commands: Command[] = [];
  let selected = home;
  const add = ({ database }: Entry, command: Command): void => {
    if (database !== selected) commands.push(['SELECT', database]);
    selected = database;
    commands.push(command);
  };
  for (const [id, entry] of present) if (!baseline.has(id)) add(entry, ['UNLINK', entry.key]);
  for (const [id, entry] of baseline) {
    const now = present.get(id);
    // To RESTORE, 0 means for ever. A key that can expire may do so before the commands arrive.
    const ttl = entry.ttl < 0 ? 0 : Math.max(1, entry.ttl);
    if (!now?.dump.equals(entry.dump) || entry.ttl >= 0 || now.ttl >= 0)
      add(entry, ['RESTORE', entry.key, String(ttl), entry.dump, 'REPLACE']);
  }
  if (commands.length > 0) await connection.transact([...commands, ['SELECT', home]]);
}
