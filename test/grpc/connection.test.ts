import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Lane } from 'coldframe';
import { expect, onTestFinished, test, vi } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { project, startLane } from '../support/project.ts';
import { ECHO, labService, PEER, PROTO } from './lab.ts';

test('a service that never says SERVING is not ready', async () => {
  // It runs already, so that a slow start cannot use up the time.
  const running = await startLane(JSON.stringify({ services: { lab: labService('lab', { ready: 'grpc' }) } }));
  const services = { lab: { url: running.addressOf('lab').url, ready: { grpc: 'sick', timeout: '1500ms' } } };
  await expect(startLane(JSON.stringify({ services }))).rejects.toThrow(
    /gRPC health of "sick".*last try: it is NOT_SERVING/,
  );
});

test("the service that has the method is chosen, and the environment's proxy is not used", async () => {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    proxy.close();
  });
  vi.stubEnv('grpc_proxy', `http://127.0.0.1:${proxy.address().port}`);
  vi.stubEnv('no_grpc_proxy', 'nothing.invalid');
  const services = {
    other: labService('other', { proto: `${PEER}/health.proto`, default: true }),
    lab: labService('lab', {}, { REFLECTION: 'v1' }),
  };
  const lane = await startLane(JSON.stringify({ services }));
  await lane.scenario(async (scenario) => {
    (await scenario.grpc().call(ECHO)).expectStatus('OK');
    expect(scenario.events.find(({ kind }) => kind === 'grpc-request').to).toBe('lab');
  });
});

test.each([false, true])('every scenario finds the same state in the handlers (stateful: %s)', async (stateful) => {
  const app = labService('app', { command: ['node', 'app.js'], stateful }, { DEP: `\${dep.address}` });
  const lane = await startLane(
    JSON.stringify({ mocks: { dep: { type: 'grpc', proto: PROTO, handlers: 'dep.js' } }, services: { app } }),
    {
      'dep.js': `
      let count = 0;
      export const reset = () => { count = 0; };
      export default { '${ECHO}': () => ({ count: ++count }) };`,
      'app.js': `
      import { createServer } from 'node:http';
      import grpc from '@grpc/grpc-js';
      import { loadSync } from '@grpc/proto-loader';
      const { Lab } = grpc.loadPackageDefinition(loadSync('${PROTO}')).lab.v1;
      const dep = new Lab(process.env.DEP, grpc.credentials.createInsecure());
      const ask = () => new Promise((resolve) => dep.Echo({}, (_, { count }) => resolve(String(count))));
      await ask();
      createServer(async (_, response) => response.end(await ask())).listen(process.env.PORT, '127.0.0.1');`,
    },
  );
  const count = () => lane.scenario(async () => (await fetch(lane.addressOf('app').url)).text());
  expect([await count(), await count()]).toEqual(stateful ? ['2', '2'] : ['1', '1']);
});

describeWith([needs.program('openssl')], 'TLS', () => {
  test('a custom CA is trusted, and nothing else is', async () => {
    const made = project();
    const [CERT, KEY] = [made.path('cert.pem'), made.path('key.pem')];
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=lab.test -addext subjectAltName=DNS:lab.test';
    execFileSync('openssl', [...request.split(' '), '-out', CERT, '-keyout', KEY], { stdio: 'ignore' });
    const remote = (tls) => ({ proto: PROTO, tls });
    const services = {
      trusted: labService(
        'trusted',
        { ...remote({ ca: CERT, server_name: 'lab.test' }), ready: 'grpc' },
        { CERT, KEY },
      ),
      stranger: labService('stranger', remote({ server_name: 'lab.test' }), { CERT, KEY }),
    };
    const lane = await Lane.start(
      made.write({ 'environments/coldframe.yml': JSON.stringify({ services }) }).laneOptions(),
    );
    onTestFinished(() => lane.stop());
    await lane.scenario(async (scenario) => {
      (await scenario.grpc('trusted').call(ECHO)).expectStatus('OK');
      (await scenario.grpc('stranger').call(ECHO))
        .expectStatus('UNAVAILABLE')
        .expectStatusMessage('{{containing certificate}}');
    });
  });
});
