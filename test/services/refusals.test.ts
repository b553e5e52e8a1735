import { expect, test } from 'vitest';
import { startLane } from '../support/project.ts';

const start = (keys, env) => startLane(`services: { app: { ${keys} } }`, {}, { env });
const IDLE = "command: [node, -e, 'setInterval(() => {}, 1000)']";

test.each([
  ['command: x, grpc_url: "grpc://127.0.0.1:1"', 'grpc_url has no effect without "url"'],
  ['command: x, user: root', 'user has no effect on a process'],
  ['command: x, port: 80, ports: [81]', 'port cannot go together with "ports"'],
  ['command: x, ready: [exit, { log: done }]', 'cannot have other checks beside "exit"'],
  ['command: x, ready: { times: 2 }', 'times goes with "log"'],
  ['command: x, ready: { output: up }', 'output goes with "command"'],
  ['command: x, ready: { log: { text: a, pattern: b } }', 'needs one of "text" and "pattern"'],
  [`${IDLE}, ports: { http: auto }, ready: { http: / }, tls: { ca: gone.pem }`, /gone\.pem/],
])('a service with %s is refused', async (keys, error) => {
  await expect(start(keys)).rejects.toThrow(error);
});

test('lanes side by side may not reset one service that they share', async () => {
  const keys = 'url: "http://127.0.0.1:1", reset: { http: POST /reset }';
  await expect(start(keys, { CUCUMBER_TOTAL_WORKERS: '2' })).rejects.toThrow('every lane would reset the same service');
});

test('a request to a service with no port says what to add', async () => {
  const lane = await start(IDLE);
  await expect(lane.scenario((scenario) => scenario.http().get('/'))).rejects.toThrow('Add "ports: { http: auto }"');
});
