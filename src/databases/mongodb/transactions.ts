import type { Document } from 'mongodb';
import { tryFor } from '../compared/retry.ts';
import { printOf } from './documents.ts';
import type { Session } from './session.ts';

/**
 * Lets the transactions that are open now finish, and aborts those that outlast the patience. Returns whether there
 * were any such. The server does not tell which database one has touched, so this is only for a server of the lane's own.
 */
export async function endTransactions({ client, bson }: Session, patience: number): Promise<boolean> {
  const admin = client.db('admin');
  const list = (): Promise<Document[]> =>
    admin
      .aggregate([{ $currentOp: { allUsers: true } }, { $match: { 'transaction.parameters.autocommit': false } }])
      .toArray();
  const identityOf = ({ lsid, transaction }: Document): string =>
    printOf(bson, [lsid.id, transaction.parameters.txnNumber]);
  let open: Document[] | undefined;
  const { succeeded } = await tryFor(patience, async () => {
    const earlier = open?.map(identityOf);
    open = (await list()).filter((it) => earlier?.includes(identityOf(it)) ?? true);
    return open.length === 0;
  });
  if (!succeeded) await admin.command({ killSessions: open?.map(({ lsid }) => ({ id: lsid.id })) });
  return !succeeded;
}
