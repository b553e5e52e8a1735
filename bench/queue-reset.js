// Usage: npm run build && node bench/queue-reset.js [embedded|mosquitto|nats|nsq|rabbitmq|kafka]...
// What a broker adds to a run: its start, and the end of a scenario plus the reset after one message went through a
// running service. The brokers are those of .ci/install-peers.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Lane } from 'coldframe';

const WARM_UP = 20;
const ROUNDS = 100;
const ECHO = fileURLToPath(new URL('../test/queues/echo/main.js', import.meta.url));
const PEERS = process.env.COLDFRAME_TEST_PEERS ?? join(homedir(), '.cache/coldframe-peers');
const BROKERS = {
  embedded: { type: 'mqtt' },
  mosquitto: { type: 'mqtt', server: 'mosquitto' },
  nats: { type: 'nats' },
  nsq: { type: 'nsq' },
  rabbitmq: { type: 'amqp', exchange: 'events' },
  kafka: { type: 'kafka' },
};

async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function measure(queue, folder) {
  const echo = {
    command: ['node', ECHO, queue.type, `\${events.url}`, 'app'],
    environment: { MQTT_VERSION: queue.server ? 5 : 4 },
    ready: { log: 'subscribed' },
  };
  const config = { queues: { events: { ...queue, topics: ['app.in', 'app.out'] } }, services: { echo } };
  const file = join(folder, 'coldframe.yml');
  writeFileSync(file, JSON.stringify(config));
  const PATH = [join(PEERS, 'bin'), process.env.PATH].join(delimiter);
  const lane = await Lane.open({
    env: { KAFKA_HOME: join(PEERS, 'kafka'), ...process.env, PATH, COLDFRAME_CONFIG: file },
  });
  try {
    await lane.startMocks();
    const start = await timed(() => lane.startDatabasesAndQueues());
    await lane.startServices();
    await lane.takeBaseline();
    const costs = [];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) {
      const scenario = await lane.beginScenario();
      await scenario.queue().publish('app.in', { json: { round } });
      await scenario.queue().expectMessage('app.out', { round });
      costs.push(await timed(() => scenario.end().then(() => lane.reset())));
    }
    const sorted = costs.slice(WARM_UP).sort((left, right) => left - right);
    const at = (share) => Number(sorted[Math.floor(ROUNDS * share)].toFixed(1));
    return { 'start (ms)': Math.round(start), 'reset, median (ms)': at(0.5), 'reset, 95th (ms)': at(0.95) };
  } finally {
    await lane.stop();
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BROKERS);
const unknown = names.find((name) => !Object.hasOwn(BROKERS, name));
if (unknown) throw new Error(`There is no broker "${unknown}". Known: ${Object.keys(BROKERS).join(', ')}.`);
const folder = mkdtempSync(join(tmpdir(), 'queue-reset-'));
try {
  const results = {};
  for (const name of names) results[name] = await measure(BROKERS[name], folder);
  console.table(results);
} finally {
  rmSync(folder, { recursive: true });
}
