import { once } from 'node:events';
import nsq from 'nsqjs';

export default async function ({ url, name, input, output }, handle) {
  const { host, hostname, port } = new URL(url);
  const writer = new nsq.Writer(hostname, port).on('error', () => {});
  writer.connect();
  await once(writer, 'ready');
  const reader = new nsq.Reader(input, name, { nsqdTCPAddresses: host, maxInFlight: 10 }).on('error', () => {});
  reader.on('message', (message) =>
    handle(message.body, {
      copy: () => writer.publish(output, message.body, () => message.finish()),
      postpone: () => message.requeue(500, false),
    }),
  );
  reader.connect();
  await once(reader, 'ready');
}
