import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { needs, PEERS } from '../support/needs.ts';
import { Project, ROOT } from '../support/project.ts';

export const KAFKA_HOME = join(PEERS, 'kafka');
process.env.KAFKA_HOME = KAFKA_HOME;

/** Each broker's configuration, and what the contract may expect of it. */
export const brokers = {
  embedded: {
    type: 'mqtt',
    keys: {},
    needs: [],
    serviceVariables: { MQTT_VERSION: 4 },
    wildcard: ['wild/+', 'wild/a'],
  },
  mosquitto: {
    type: 'mqtt',
    keys: { server: 'mosquitto' },
    needs: [needs.program('mosquitto')],
    headers: true,
    wildcard: ['wild/+', 'wild/a'],
  },
  nats: {
    type: 'nats',
    keys: {},
    needs: [needs.program('nats-server')],
    headers: true,
    delays: true,
    wildcard: ['wild.>', 'wild.a.b'],
  },
  nsq: { type: 'nsq', keys: {}, needs: [needs.program('nsqd')], delays: true },
  rabbitmq: {
    type: 'amqp',
    keys: { exchange: 'events' },
    needs: [needs.program('rabbitmq-server')],
    headers: true,
    delays: true,
    wildcard: ['wild.#', 'wild.a.b'],
  },
  kafka: {
    type: 'kafka',
    keys: {},
    needs: [needs.path(KAFKA_HOME), needs.program('java')],
    headers: true,
    key: true,
    wildcard: ['wild.*', 'wild.a'],
  },
};

/** A project with the queue "events", and the service "echo" between `prefix.in` and `prefix.out`. */
export function echoProject(broker, prefix, { topics = [], ...keys } = {}) {
  const config = {
    timeouts: { wait: '20s', quiet: '50ms', ready: '150s' },
    queues: {
      events: { type: broker.type, topics: [`${prefix}.in`, `${prefix}.out`, ...topics], ...broker.keys, ...keys },
    },
    services: {
      echo: {
        command: ['node', join(ROOT, 'test/queues/echo/main.js'), broker.type, `\${events.url}`, prefix],
        environment: broker.serviceVariables ?? {},
        ready: { log: 'subscribed', timeout: '30s' },
      },
    },
  };
  return new Project({ 'environments/coldframe.yml': JSON.stringify(config) });
}

/** The processes that were given this variable, which only a broker that the test started has. */
export function processesMarked(mark) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`BROKER_MARK=${mark}`);
    } catch {
      return false;
    }
  });
}
