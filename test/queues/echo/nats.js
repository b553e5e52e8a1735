import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';

export default async function ({ url, name, input, output }, handle) {
  const connection = await connect({ servers: new URL(url).host });
  const manager = await jetstreamManager(connection);
  await manager.streams.add({ name, subjects: [input] });
  await manager.consumers.add(name, { durable_name: name, ack_policy: 'explicit', ack_wait: 1.5e9 });
  const consumer = await jetstream(connection).consumers.get(name, name);
  await consumer.consume({
    callback: (message) =>
      void handle(Buffer.from(message.data), {
        copy() {
          connection.publish(output, message.data, { headers: message.headers });
          message.ack();
        },
        postpone: () => message.nak(1500),
      }),
  });
  connection.subscribe(`${name}.ask`, { callback: (_, message) => message.respond(`[${message.string()}]`) });
  await connection.flush();
}
