// Usage: npm run build && node bench/queue-reset.js [embedded|mosquitto|nats|nsq|rabbitmq|kafka]...
// What a broker adds to a run: its start, and the end of a scenario plus the reset after one message went through a
// running service. The brokers are those of .ci/install-peers.
import { benchPath } from './harness/scratch.js';
import { projectWith, resetCost, tabulate } from './reset-cost.js';

const BROKERS = {
  embedded: { type: 'mqtt' },
  mosquitto: { type: 'mqtt', server: 'mosquitto' },
  nats: { type: 'nats' },
  nsq: { type: 'nsq' },
  rabbitmq: { type: 'amqp', exchange: 'events' },
  kafka: { type: 'kafka' },
};

async function act(scenario, round) {
  await scenario.queue().publish('app.in', { json: { round } });
  await scenario.queue().expectMessage('app.out', { round });
}

await tabulate(BROKERS, async (queue) => {
  const echo = {
    command: ['node', benchPath('../test/queues/echo/main.js'), queue.type, `\${events.url}`, 'app'],
    environment: { MQTT_VERSION: queue.server ? 5 : 4 },
    ready: { log: 'subscribed' },
  };
  const folder = projectWith({ queues: { events: { ...queue, topics: ['app.in', 'app.out'] } }, services: { echo } });
  const { start, median, slow } = await resetCost(folder, { warmUp: 20, rounds: 100, act });
  return { 'start (ms)': start, 'reset, median (ms)': median, 'reset, 95th (ms)': slow };
});
