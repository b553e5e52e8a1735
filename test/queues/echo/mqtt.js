import mqtt from 'mqtt';

export default async function ({ url, name, input, output }, handle) {
  const protocolVersion = Number(process.env.MQTT_VERSION ?? 5);
  const session = { clientId: name, clean: false, properties: { sessionExpiryInterval: 3600 } };
  const client = mqtt.connect(url, { ...session, protocolVersion });
  client.on('connect', () => client.stream.setNoDelay(true)).on('error', () => {});
  client.handleMessage = ({ payload, properties }, acknowledge) =>
    handle(payload, {
      copy() {
        client.publish(output, payload, { qos: 1, properties });
        acknowledge();
      },
    });
  await client.subscribeAsync(input, { qos: 1 });
}
