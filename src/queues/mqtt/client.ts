import type { Socket } from 'node:net';
import mqtt, { type IClientOptions, type MqttClient } from 'mqtt';

/** Speaks MQTT 5 unless told otherwise, and 3.1.1 to a broker that refuses that. */
export async function connectMqtt(
  url: URL,
  options: IClientOptions = {},
  prepare?: (client: MqttClient) => void,
): Promise<MqttClient> {
  const client = mqtt.connect(url.href, { protocolVersion: 5, reconnectPeriod: 0, connectTimeout: 5000, ...options });
  prepare?.(client);
  try {
    await new Promise((resolve, reject) => {
      client.once('connect', resolve).on('error', reject);
      client.once('close', () => reject(new Error('the broker closed the connection')));
    });
    (client.stream as Partial<Socket>).setNoDelay?.(true);
    return client;
  } catch (error) {
    client.end(true);
    if (options.protocolVersion) throw error;
    return connectMqtt(url, { ...options, protocolVersion: 4 }, prepare);
  }
}

export const ROUND_TRIP_FILTER = 'coldframe/nothing';

/** Returns after all that the broker had for this client. Unlike a marker message, it needs no permission. */
export async function roundTrip(client: MqttClient, filter = ROUND_TRIP_FILTER): Promise<void> {
  await client.unsubscribeAsync(filter);
}
