import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { knock } from '../../src/network/listen.ts';
import { findEngine } from '../../src/runtimes/container/engine/engine.ts';
import { knockAndHold, whyClosed } from '../../src/runtimes/container/knock.ts';
import { needs } from '../support/needs.ts';
import { Project, project, ROOT, startLane } from '../support/project.ts';
import { BUSYBOX, describeOnEngine, docker, labelled, laneIdOf, NODE } from './support.ts';

const SOCKET = process.env.DOCKER_HOST?.replace('unix://', '');

function relay(client) {
  const engine = connect({ path: SOCKET, allowHalfOpen: true });
  client.pipe(engine).pipe(client);
  for (const socket of [client, engine]) socket.on('error', () => [client, engine].map((end) => end.destroy()));
}

/** A lane whose container serves what it got from the mock at start-up, so one answer proves both directions. */
const ROUND_TRIP = {
  'environments/handlers.js': `
    import { http, HttpResponse } from 'msw';
    export default [http.get('*/word', () => HttpResponse.text('from the mock'))];`,
  'environments/coldframe.yml': `
    mocks: { words: { type: http, handlers: handlers.js } }
    services:
      app:
        image: ${BUSYBOX}
        command: [sh, -c, 'wget -qO /tmp/index.html \${words.url}/word && sleep 0.3 && exec httpd -f -h /tmp']
        ports: [80]`,
  'run.js': `
    import { Lane } from 'coldframe';
    const lane = await Lane.start();
    const { url, host } = lane.addressOf('app');
    const answer = await (await fetch(url)).text();
    await lane.stop();
    console.log(JSON.stringify({ answer, host, tester: lane.testerAddress, lane: lane.resource('app').context.laneId }));`,
};

describeOnEngine('the tester inside a container', ['busybox', 'node'], () => {
  test("it joins the lane's network, is reached there, and leaves it again", async () => {
    const { folder } = project(ROUND_TRIP);
    const mounts = [ROOT, realpathSync(join(ROOT, 'node_modules')), folder, SOCKET].flatMap((path) => [
      '-v',
      `${path}:${path}`,
    ]);
    const flags = ['--rm', '--hostname', 'not-its-id', '-w', folder, '-e', 'DOCKER_HOST', ...mounts];
    const { answer, host, tester, lane } = JSON.parse(await docker('run', ...flags, NODE, 'node', 'run.js'));
    expect(answer).toBe('from the mock');
    expect([host, tester]).toEqual([tester.replace(/\d+$/, '1'), host.replace(/\d+$/, '2')]);
    expect(await labelled(`coldframe.lane=${lane}`)).toEqual([]);
  });
});

describeOnEngine(
  'an engine on another machine',
  ['busybox'],
  () => {
    // The tester gets a network namespace of its own, joined to the engine's by one link, as under Docker-in-Docker.
    const ENGINE = '10.99.0.1';
    const TESTER = '10.99.0.2';
    let made;
    let machine;
    const servers = [];

    beforeAll(async () => {
      made = new Project(ROUND_TRIP);
      machine = spawn('unshare', ['--net', 'sh', '-c', 'echo; read end']);
      await once(machine.stdout, 'data');
      const certificate = (name, more) =>
        `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} ${more}`;
      const script = `
      ip link add engine type veth peer name tester netns ${machine.pid}
      ip address add ${ENGINE}/24 dev engine; ip link set engine up
      nsenter -t ${machine.pid} -n sh -c 'ip address add ${TESTER}/24 dev tester; ip link set tester up; ip link set lo up'
      mkdir certs wrong
      ${certificate('engine', `-addext subjectAltName=IP:${ENGINE} -keyout engine.key -out certs/ca.pem`)}
      ${certificate('client', '-keyout certs/key.pem -out certs/cert.pem')}
      cp certs/* wrong; cp certs/cert.pem wrong/ca.pem
      ssh-keygen -q -t ed25519 -N '' -f host; ssh-keygen -q -t ed25519 -N '' -f user`;
      execSync(`set -e\n${script}`, { cwd: made.folder, stdio: 'pipe' });
      const [key, cert, ca] = ['engine.key', 'certs/ca.pem', 'certs/cert.pem'].map((name) =>
        readFileSync(made.path(name)),
      );
      servers.push(createServer({ allowHalfOpen: true }, relay).listen(2375, ENGINE));
      servers.push(
        createTlsServer({ key, cert, ca, requestCert: true, allowHalfOpen: true }, relay).listen(2376, ENGINE),
      );
    });
    afterAll(() => {
      for (const server of servers) server.close();
      machine?.kill();
      made.remove();
    });

    async function run(env) {
      const script = 'try { await import("./run.js") } catch (error) { console.log(JSON.stringify(error.message)) }';
      const command = ['-t', machine.pid, '-n', process.execPath, '--input-type=module', '-e', script];
      const child = spawn('nsenter', command, {
        cwd: made.folder,
        env: made.laneOptions({ env }).env,
        stdio: ['ignore', 'pipe', 2],
      });
      return JSON.parse(Buffer.concat(await child.stdout.toArray()).toString());
    }
    const reached = { answer: 'from the mock', host: ENGINE, tester: TESTER };

    test('over TCP, with a newer API version pinned than it has', async () => {
      expect(await run({ DOCKER_HOST: `tcp://${ENGINE}:2375`, DOCKER_API_VERSION: '1.99' })).toMatchObject(reached);
    });

    test('over TLS, and only if its certificate is the expected one', async () => {
      const tls = (folder) => ({
        DOCKER_HOST: `tcp://${ENGINE}:2376`,
        DOCKER_TLS_VERIFY: '1',
        DOCKER_CERT_PATH: made.path(folder),
      });
      expect(await run(tls('certs'))).toMatchObject(reached);
      expect(await run(tls('wrong'))).toContain('self-signed certificate');
    });

    test("over SSH, by an alias in the user's SSH configuration", async () => {
      const ssh = execFileSync('which', ['ssh'], { encoding: 'utf8' }).trim();
      made.write({
        sshd_config: `
        ListenAddress ${ENGINE}:2222
        HostKey ${made.path('host')}
        AuthorizedKeysFile ${made.path('user.pub')}
        StrictModes no
        PidFile none
        PasswordAuthentication no
        KbdInteractiveAuthentication no
        SetEnv DOCKER_HOST=unix://${SOCKET}`,
        known_hosts: `[${ENGINE}]:2222 ${readFileSync(made.path('host.pub'))}`,
        ssh_config: `
        Host builder
          HostName ${ENGINE}
          Port 2222
          IdentityFile ${made.path('user')}
          UserKnownHostsFile ${made.path('known_hosts')}`,
        // ssh takes no notice of HOME.
        'bin/ssh': `#!/bin/sh\nexec ${ssh} -F ${made.path('ssh_config')} "$@"`,
      });
      chmodSync(made.path('bin/ssh'), 0o755);
      mkdirSync('/run/sshd', { recursive: true });
      const sshd = spawn('/usr/sbin/sshd', ['-D', '-f', made.path('sshd_config')], { stdio: 'ignore' });
      onTestFinished(() => void sshd.kill());
      await vi.waitFor(() => knock(ENGINE, 2222), 30_000);
      const PATH = `${made.path('bin')}:${process.env.PATH}`;
      expect(await run({ DOCKER_HOST: 'ssh://builder', PATH })).toMatchObject(reached);
      expect(await run({ DOCKER_HOST: 'ssh://builder:2223', PATH })).toMatch(
        /ssh:\/\/builder:2223 .*Connection refused/,
      );
    });
  },
  [needs.program('sshd'), needs.program('openssl')],
);

describeOnEngine('an engine behind a relay', ['busybox'], () => {
  async function relayAt(address) {
    const waiting = [];
    const server = createServer({ allowHalfOpen: true }, (client) => {
      client.on('data', (request) => /^POST \S+\/wait/.test(request) && waiting.push(client));
      relay(client);
    });
    await once(server.listen(0, address), 'listening');
    onTestFinished(() => void server.close());
    return { port: server.address().port, waiting };
  }

  test('a connection that breaks fails the scenario, and leaves no container running unwatched', async () => {
    const { port, waiting } = await relayAt('127.0.0.1');
    const config = `services: { app: { image: ${BUSYBOX}, command: [httpd, -f], ports: [80] } }`;
    const lane = await startLane(config, {}, { env: { DOCKER_HOST: `tcp://127.0.0.1:${port}` } });
    const cut = lane.scenario(async (scenario) => {
      (await vi.waitUntil(() => waiting.find(({ bytesWritten }) => bytesWritten), 30_000)).destroy();
      await scenario.service('app').expectLog('never written', { within: 30_000 });
    });
    await expect(cut).rejects.toThrow('"app" was ended by the loss of the engine');
    const running = () => docker('ps', '-q', '--filter', `label=coldframe.lane=${laneIdOf(lane, 'app')}`);
    await vi.waitFor(async () => expect(await running()).toBe(''), 30_000);
  });

  test('DOCKER_HOST may name an IPv6 address', async () => {
    execSync('ip address replace fd00:99::1/128 dev lo nodad');
    const { port } = await relayAt('fd00:99::1');
    const engine = await findEngine({ DOCKER_HOST: `tcp://[fd00:99::1]:${port}` });
    engine.close();
    expect([engine.host, engine.info.ServerVersion]).toEqual(['fd00:99::1', expect.stringMatching(/^\d/)]);
  });
});

describeOnEngine("behind Docker's port proxy", ['busybox'], () => {
  test('a listener is told from none, with a look inside the container and without', async () => {
    const line = 'httpd -p 127.0.0.1:81 && exec httpd -f -p 80';
    const id = await docker(
      'run',
      '-d',
      '-p',
      '127.0.0.1:7080:80',
      '-p',
      '127.0.0.1:7081:81',
      BUSYBOX,
      'sh',
      '-c',
      line,
    );
    onTestFinished(() => docker('rm', '-f', id));
    const signal = AbortSignal.timeout(60_000);
    await vi.waitFor(() => knockAndHold('127.0.0.1', 7080, signal), 30_000);
    await knock('127.0.0.1', 7081);
    await expect(knockAndHold('127.0.0.1', 7081, signal)).rejects.toThrow();

    const table = (await docker('exec', id, 'sh', '-c', 'cat /proc/net/tcp*')).split('\n');
    expect(whyClosed(table, 80)).toBeUndefined();
    expect(whyClosed(table, 81)).toContain('loopback only');
    expect(whyClosed(table, 82)).toContain('nothing listens');
  });
});
