import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import Docker from 'dockerode';
import { atMost } from '../harness/figures.js';
import { timed } from '../harness/measure.js';
import { compareRestarts } from '../harness/restarts.js';
import { freePort } from '../rivals/bare.js';

export const needs = ['engine'];

export const rows = [
  {
    measure: 'Restart of a stateful container, against bare dockerode create, start, first answer and remove',
    target: atMost(1.2),
  },
];

async function firstAnswer(url) {
  const deadline = performance.now() + 60_000;
  for (;;) {
    try {
      const [response] = await once(get(url, { agent: false }), 'response');
      return response.resume();
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await pause(10);
    }
  }
}

async function bareCycle(docker) {
  const port = await freePort();
  const container = await docker.createContainer({
    Image: 'coldframe.test/orders',
    Env: ['PORT=8080'],
    ExposedPorts: { '8080/tcp': {} },
    HostConfig: { PortBindings: { '8080/tcp': [{ HostIp: '127.0.0.1', HostPort: String(port) }] } },
  });
  try {
    await container.start();
    await firstAnswer(`http://127.0.0.1:${port}/health`);
  } finally {
    await container.remove({ force: true });
  }
}

export function run({ quick }) {
  const docker = new Docker();
  return compareRestarts('stateful-container', quick ? 3 : 41, () => timed(() => bareCycle(docker)));
}
