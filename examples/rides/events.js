import mqtt from 'mqtt';
import { required } from './settings.js';

const client = await mqtt.connectAsync(required('BROKER_URL'));
client.on('error', (error) => console.error(`broker: ${error.message}`));
// Each event is one small packet, which Nagle's algorithm would hold back.
/** @type {import('node:net').Socket} */ (client.stream).setNoDelay();

/** @param {string} topic @param {object} event @returns {Promise<void>} */
export async function publish(topic, event) {
  await client.publishAsync(topic, JSON.stringify(event), { qos: 1 });
}

/** @param {string} topic @param {(event: Record<string, unknown>) => Promise<void>} handle @returns {Promise<void>} */
export async function consume(topic, handle) {
  client.on('message', async (arrivedOn, payload) => {
    try {
      if (arrivedOn === topic) await handle(JSON.parse(payload.toString()));
    } catch (error) {
      console.error(`dropped an event on ${topic}: ${error}`);
    }
  });
  await client.subscribeAsync(topic, { qos: 1 });
}

/** @returns {Promise<void>} */
export function closeEvents() {
  return client.endAsync(true);
}
