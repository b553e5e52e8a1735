import type { LeaveOrder } from '../server/driver.ts';
import { placeOf } from '../server/place.ts';
import { connectNats } from './session.ts';
import { Streams } from './streams.ts';

/** The janitor's task: purges a dead lane's topics on a user's server. */
export default async function leave(order: LeaveOrder): Promise<void> {
  const connection = await connectNats(placeOf(order));
  try {
    const streams = new Streams(connection, order.topics, new Map());
    await streams.open();
    await streams.reset();
  } finally {
    await connection.close();
  }
}
