import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { COUNTER, counterKeys, visit } from '../support/counter-service.ts';
import { startLane } from '../support/project.ts';

const IDLE = 'setInterval(() => {}, 1000);';
const script = (source, ready) =>
  startLane(`services:\n  app: { command: [node, app.js], ready: ${ready} }`, { 'app.js': source });
const counter = (ready) =>
  startLane(`services:\n  app: { ${counterKeys('app')}, ready: ${ready} }`, { 'counter.js': COUNTER });

describe('a service that is not ready', () => {
  test('fails at once when it exits, with its code, its place and its last output', async () => {
    const start = script(
      'console.error("PRICING_ADDRESS is not set"); process.exit(4);',
      '{ log: ready, timeout: 10m }',
    );
    await expect(start).rejects.toThrow(
      /^Service "app" exited with code 4 before it was ready \(.*coldframe.yml:2\)\.\n {2}Waiting for: a log line with "ready"; last try: .*\n {2}Its last output:\n {4}PRICING_ADDRESS is not set$/,
    );
  });

  test('names a program or folder that does not exist', async () => {
    await expect(startLane('services: { app: { command: [no-such-program] } }')).rejects.toThrow(
      /Service "app" .* could not start: the program "no-such-program" was not found/,
    );
    await expect(startLane('services: { app: { command: [node], working_dir: nowhere } }')).rejects.toThrow(
      /the folder .*nowhere does not exist/,
    );
  });

  test('has every declared port checked when there is no "ready"', async () => {
    const config = `services: { app: { command: [node, counter.js], ports: { http: auto, admin: auto }, ready: { timeout: 2s }, environment: { PORT: "\${app.port}" } } }`;
    await expect(startLane(config, { 'counter.js': COUNTER })).rejects.toThrow(
      /not ready within 2 s[\s\S]*a connection to 127.0.0.1:\d+; last try: connection refused/,
    );
  });
});

describe('http', () => {
  test('passes on the path, method, status and body asked for', async () => {
    const lane = await counter(
      '[tcp, { http: /health }, { http: { path: /broken, method: POST, status: 500, body: visits } }]',
    );
    expect(await visit(lane, 'app')).toMatchObject({ visits: 1 });
  });

  test.each([
    ['/broken', 'last try: status 500'],
    ['{ path: /health, status: 204 }', 'last try: status 200'],
    ['{ path: /health, body: absent-text }', 'last try: the body lacks "absent-text"'],
  ])('does not pass on %s', async (check, complaint) => {
    const { url } = (await counter('tcp')).addressOf('app');
    const start = startLane(`services: { app: { url: "${url}", ready: { http: ${check}, timeout: 1s } } }`);
    await expect(start).rejects.toThrow(complaint);
  });
});

describe('log', () => {
  test('counts lines, and takes a pattern', async () => {
    const source = `console.log('up 1'); console.error('up 2'); ${IDLE}`;
    await expect(script(source, '{ log: { pattern: "^up \\\\d$", times: 2 } }')).resolves.toBeDefined();
    await expect(script(source, '{ log: up, times: 3, timeout: 3s }')).rejects.toThrow('last try: seen 2 of 3');
  });

  test('sees a line that is never ended', async () => {
    await expect(script(`process.stdout.write('ready> '); ${IDLE}`, '{ log: ready }')).resolves.toBeDefined();
  });

  test('does not count a line from before a restart', async () => {
    const lane = await script(
      `if (process.env.SILENT) process.exit(2); console.log('ready'); ${IDLE}`,
      '{ log: ready }',
    );
    await expect(lane.scenario((scenario) => scenario.service().runWith({ SILENT: '1' }))).rejects.toThrow(
      'exited with code 2 before it was ready',
    );
  });
});

describe('command', () => {
  const source = `import { writeFileSync } from 'node:fs'; writeFileSync('state', 'warm'); ${IDLE}`;
  const cat = `[node, -p, "fs.readFileSync('state', 'utf8')"]`;

  test("runs in the service's folder until it succeeds with the output", async () => {
    await expect(script(source, `{ command: ${cat}, output: warm }`)).resolves.toBeDefined();
  });

  test('does not pass on other output or another exit code', async () => {
    await expect(script(source, `{ command: ${cat}, output: hot, timeout: 3s }`)).rejects.toThrow(
      /print "hot"; last try: it exited/,
    );
    await expect(script(IDLE, '{ command: [node, -e, process.exit(5)], timeout: 3s }')).rejects.toThrow(
      'exited with code 5',
    );
  });
});

describe('exit', () => {
  test('a job is done before its dependant starts, and its exit fails no scenario', async () => {
    const lane = await startLane(
      `
      services:
        app: { command: [node, app.js], depends_on: [seed], ready: { log: seeded } }
        seed: { command: [node, -e, "fs.writeFileSync('data', 'seeded')"], ready: exit }`,
      { 'app.js': `import fs from 'node:fs'; console.log(fs.readFileSync('data', 'utf8')); ${IDLE}` },
    );
    await lane.scenario((scenario) => scenario.service('seed').expectExit(0));
  });

  test('a job that fails or never ends stops the start', async () => {
    await expect(script('process.exit(3)', '{ exit: true }')).rejects.toThrow('exited with code 3');
    await expect(script(IDLE, '{ exit: 0, timeout: 200ms }')).rejects.toThrow('did not finish within 200 ms');
  });
});

describe('url', () => {
  test('a running service is checked and left running, also by the name localhost', async () => {
    const server = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const url = `http://localhost:${server.address().port}`;
    const lane = await startLane(`services: { app: { url: "${url}/", ready: [tcp, { http: /health }] } }`);
    expect(lane.addressOf('app')).toMatchObject({ url, host: 'localhost' });
    await expect(lane.scenario((scenario) => scenario.service().restart())).rejects.toThrow('can neither control it');
    await lane.stop();
    expect(server.listening).toBe(true);

    await new Promise((closed) => server.close(closed));
    await expect(startLane(`services: { app: { url: "${url}", ready: { timeout: 300ms } } }`)).rejects.toThrow(
      /connection refused\n.*does not start what has a "url"/,
    );
  });
});
