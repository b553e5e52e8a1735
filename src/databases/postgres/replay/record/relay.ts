import type { Journal } from '../../../../journal/journal.ts';
import { writeWelcome } from '../wire/backend.ts';
import type { Peer } from '../wire/peer.ts';
import { type Batch, Tap } from './tap.ts';
import type { Upstream } from './upstream.ts';

/** Carries one connection's messages both ways, unchanged, until either side hangs up. */
export async function relay(
  client: Peer,
  { peer: server, settings, key }: Upstream,
  onBatch: (batch: Batch) => Promise<void>,
  journal: Journal,
): Promise<void> {
  const tap = new Tap();
  const ask = async (): Promise<void> => {
    for (let message = await client.read(); message; message = await client.read()) {
      tap.fromClient(message);
      server.send(message.bytes);
    }
  };
  const answer = async (): Promise<void> => {
    for (let message = await server.read(); message; message = await server.read()) {
      if (tap.fromServer(message)) await onBatch(tap.take());
      client.send(message.bytes);
    }
  };
  client.send(writeWelcome(settings, key));
  try {
    await Promise.race([ask(), answer()]);
    // A transaction that was cut off is part of what happened.
    await onBatch(tap.take());
  } catch (error) {
    // A recording with a gap must not be saved.
    journal.fail(error as Error);
    throw error;
  } finally {
    server.close();
  }
}
