import { connect, headers, type Msg, type MsgHdrs, type NatsConnection } from '@nats-io/transport-node';
import { AssertionError } from 'chai';
import { messageOf } from '../../errors/coldframe-error.ts';
import { formatDuration } from '../../time/duration.ts';
import type { WireMessage } from '../broker.ts';
import type { Place, Session, SessionListener } from '../server/driver.ts';
import { addressOf, credentialsOf } from '../server/place.ts';
import { type Buckets, Streams } from './streams.ts';
import { natsSyntax } from './syntax.ts';

export function connectNats(place: Place): Promise<NatsConnection> {
  const { user, password } = credentialsOf(place.url);
  return connect({
    servers: addressOf(place),
    name: 'coldframe',
    noEcho: true,
    reconnect: false,
    timeout: 5000,
    ...(place.url.protocol === 'tls:' ? { tls: {} } : {}),
    ...(password ? { user, pass: password } : user ? { token: user } : {}),
  });
}

export async function openSession(
  place: Place,
  topics: readonly string[],
  buckets: Buckets,
  listener: SessionListener,
): Promise<Session> {
  const connection = await connectNats(place);
  const streams = new Streams(connection, place.isOurs ? undefined : topics, buckets);
  void connection.closed().then((error) => listener.lost(error ?? 'the server closed the connection'));
  try {
    let refusal: Error | undefined;
    for (const [index, topic] of topics.entries()) {
      const callback = (error: Error | null, message: Msg): void => {
        if (error) {
          refusal = error;
          listener.lost(error);
          // Each filter that fits gets a copy.
        } else if (topics.findIndex((filter) => natsSyntax.covers(filter, message.subject)) === index) {
          listener.received(streams.notice(fromNats(message)));
        }
      };
      connection.subscribe(topic, { callback });
    }
    await connection.flush();
    if (refusal) throw refusal;
    listener.found(await streams.open());
  } catch (error) {
    await connection.close();
    throw error;
  }
  return {
    async publish(message) {
      connection.publish(message.topic, message.payload.bytes, { headers: headersOf(streams.notice(message)) });
      await connection.flush();
    },
    async request(message, timeout) {
      const { topic, payload } = message;
      try {
        return fromNats(await connection.request(topic, payload.bytes, { timeout, headers: headersOf(message) }));
      } catch (error) {
        const why = /timeout/i.test(messageOf(error))
          ? `none came within ${formatDuration(timeout)}`
          : messageOf(error);
        throw new AssertionError(`Expected a reply to the request on "${topic}", but got none: ${why}.`);
      }
    },
    async catchUp() {
      const isBusy = await streams.hasWorkInFlight();
      await connection.flush();
      return isBusy;
    },
    baseline: () => streams.baseline(),
    reset: () => streams.reset(),
    leaveTask: { module: new URL('./leave-task.js', import.meta.url) },
    close: () => connection.close(),
  };
}

function headersOf(message: WireMessage): MsgHdrs | undefined {
  const entries = Object.entries(message.headers);
  if (entries.length === 0) return undefined;
  const made = headers();
  for (const [name, value] of entries) made.set(name, value);
  return made;
}

function fromNats({ subject, data, headers: given }: Msg): WireMessage {
  const named = [...(given ?? [])].map(([name, values]) => [name, values.join(', ')]);
  return { topic: subject, payload: { bytes: Buffer.from(data) }, headers: Object.fromEntries(named) };
}
