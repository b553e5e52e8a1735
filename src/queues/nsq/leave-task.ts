import type { LeaveOrder } from '../server/driver.ts';
import { placeOf } from '../server/place.ts';
import { NsqSession } from './session.ts';

/** The janitor's task: empties a dead lane's topics on a user's server, and deletes those that it made. */
export default function leave(order: LeaveOrder & { api: string; kept: string[] }): Promise<void> {
  const unopened = new NsqSession(placeOf(order), new URL(order.api), { topics: order.topics, channels: {} }, '');
  return unopened.leave(order.kept);
}
