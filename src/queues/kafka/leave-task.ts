import { Admin } from '@platformatic/kafka';
import type { LeaveOrder } from '../server/driver.ts';
import { placeOf } from '../server/place.ts';
import { advanceIdleGroups, deleteRecords } from './emptying.ts';
import { listOffsets, listPartitions } from './partitions.ts';
import { clientOptions, plainly } from './session.ts';
import { kafkaSyntax } from './syntax.ts';

type Order = LeaveOrder & { readonly created: readonly string[] };

/** The janitor's task: empties a dead lane's topics on a user's server, and deletes those that it made. */
export default function leave(order: Order): Promise<void> {
  const admin = new Admin(clientOptions(placeOf(order)));
  return plainly(empty(admin, order)).finally(() => admin.close());
}

async function empty(admin: Admin, { topics, created }: Order): Promise<void> {
  const partitions = await listPartitions(admin, (topic) => topics.some((filter) => kafkaSyntax.covers(filter, topic)));
  const ends = await listOffsets(admin, partitions, 'end');
  const written = partitions.filter(({ id }) => ends.get(id));
  if (written.length > 0) await deleteRecords(admin, written, ends);
  await advanceIdleGroups(admin, partitions, ends);
  const made = created.filter((name) => partitions.some(({ topic }) => topic === name));
  if (made.length > 0) await admin.deleteTopics({ topics: made });
}
