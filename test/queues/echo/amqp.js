import amqp from 'amqplib';

export default async function serve({ url, name, input, output }, handle) {
  const connection = await amqp.connect(url, { noDelay: true });
  const reconnect = () => serve({ url, name, input, output }, handle).catch(() => setTimeout(reconnect, 100));
  connection.on('error', () => {}).on('close', reconnect);
  const channel = await connection.createChannel();
  await channel.assertExchange('events', 'topic');
  await channel.assertQueue(name);
  await channel.assertQueue(`${name}-wait`, { messageTtl: 500, deadLetterExchange: '', deadLetterRoutingKey: name });
  await channel.bindQueue(name, 'events', input);
  await channel.consume(name, (message) => {
    const pass = (exchange, key) => {
      channel.publish(exchange, key, message.content, message.properties);
      channel.ack(message);
    };
    handle(message.content, { copy: () => pass('events', output), postpone: () => pass('', `${name}-wait`) });
  });
}
