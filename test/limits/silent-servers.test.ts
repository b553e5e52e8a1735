import { once } from 'node:events';
import { createServer } from 'node:net';
import { Lane } from 'coldframe';
import { test } from 'vitest';
import { Project } from '../support/project.ts';

const READY = 'ready: { timeout: 300ms }';
const database = (type, url) => [type, `databases: { mute: { type: ${type}, url: "${url}", ${READY} } }`];
const queue = (type, url, more = '') => [
  type,
  `queues: { mute: { type: ${type}, url: "${url}", ${more} topics: [a], ${READY} } }`,
];
const service = (check, url) => [check, `services: { mute: { url: "${url}", ready: { ${check}, timeout: 300ms } } }`];

test.concurrent.for([
  database('postgres', 'postgres://me@ADDRESS/postgres'),
  database('mysql', 'mysql://me@ADDRESS'),
  database('mongodb', 'mongodb://ADDRESS'),
  database('redis', 'redis://ADDRESS/1'),
  queue('mqtt', 'mqtt://ADDRESS'),
  queue('nats', 'nats://ADDRESS'),
  queue('amqp', 'amqp://ADDRESS', 'management_url: "http://ADDRESS",'),
  queue('kafka', 'kafka://ADDRESS'),
  queue('nsq', 'nsq://ADDRESS', 'http_url: "http://ADDRESS",'),
  service('http: /', 'http://ADDRESS'),
  service('grpc: ""', 'grpc://ADDRESS'),
])(
  '%s: a server that accepts and never answers is given up, by name',
  async ([, config], { expect, onTestFinished }) => {
    const sockets = [];
    const server = createServer((socket) => sockets.push(socket.on('error', () => {}).resume())).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address();
    const written = config.replaceAll('ADDRESS', `127.0.0.1:${port}`);
    const made = new Project({ 'environments/coldframe.yml': written });
    onTestFinished(() => {
      for (const socket of sockets) socket.destroy();
      server.close();
      made.remove();
    });
    await expect(Lane.start(made.laneOptions())).rejects.toThrow(/"mute" .*300 ms/s);
  },
);
