import { Consumer, Producer } from '@platformatic/kafka';

// It does not leave its group when it is stopped, like many a service.
export default async function ({ url, name, input, output }, handle) {
  const options = { clientId: name, bootstrapBrokers: [new URL(url).host] };
  const producer = new Producer(options);
  const consumer = new Consumer({ ...options, groupId: name, maxWaitTime: 200 });
  const stream = await consumer.consume({
    topics: [input],
    mode: 'committed',
    fallbackMode: 'earliest',
    autocommit: false,
  });
  stream.on('error', (error) => console.error(error));
  stream.on('data', ({ key, value, headers, commit }) =>
    handle(value, {
      async copy() {
        await producer.send({ messages: [{ topic: output, key, value, headers }] });
        await commit();
      },
    }),
  );
}
