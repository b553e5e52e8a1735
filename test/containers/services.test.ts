import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Project, startLane } from '../support/project.ts';
import { BUSYBOX, describeOnEngine, docker, get, inside, labelled, laneIdOf } from './support.ts';

describeOnEngine('containers and processes in one lane', ['busybox'], () => {
  let project;
  let lane;
  beforeAll(async () => {
    project = new Project({
      'environments/site/index.html': 'from the bind mount',
      'environments/web.env': 'FROM_FILE=yes\nTESTER=${TESTER_ADDRESS}',
      'environments/relay.js': `
        import { createServer } from 'node:http';
        createServer(async (_, response) => response.end('relayed ' + await (await fetch(process.env.WEB)).text()))
          .listen(process.env.PORT);`,
      'environments/coldframe.yml': `
        services:
          web:
            image: ${BUSYBOX}
            entrypoint: [sh, -c]
            command: ['echo listening >&2; exec httpd -f -p 8080 -h /site']
            ports: { http: 8080 }
            env_file: web.env
            environment: { RELAY: '\${relay.url}' }
            volumes: ['./site:/site:ro', 'private:/private', 'shared:/shared', /anonymous]
            tmpfs: /scratch
            working_dir: /site
            extra_hosts: { elsewhere.test: 127.0.0.9, six.test: '[::1]' }
            stateful: true
          relay:
            command: [node, relay.js]
            ports: { http: auto }
            environment: { PORT: '\${relay.port}', WEB: '\${web.url}' }
          seed:
            image: ${BUSYBOX}
            command: [sh, -c, 'echo seeded > /shared/seed']
            volumes: ['shared:/shared']
            ready: exit
          client:
            image: ${BUSYBOX}
            user: nobody
            command: [sh, -c, 'sleep 0.5; touch /tmp/healthy; exec sleep 999']
            environment: { WEB: '\${web.url}' }
            healthcheck: { test: test -e /tmp/healthy, interval: 1h }
          later:
            image: ${BUSYBOX}
            command: [httpd, -f, -p, '\${later.port}', -h, /etc]
            ports: { http: auto }
            autostart: false`,
    });
    lane = await Lane.start(project.laneOptions({ env: { ONLY_THE_TESTER_HAS: 'this' } }));
  });
  afterAll(async () => {
    await lane?.stop();
    project.remove();
  });

  test('a service with a healthcheck is waited for, without waiting out its interval', async () => {
    expect(await inside(lane, 'client', 'ls /tmp')).toBe('healthy');
  });

  test('the tester, a process and a container each reach a container, and a container reaches a process', async () => {
    expect(await get(lane.addressOf('web').url)).toBe('from the bind mount');
    expect(await inside(lane, 'client', 'echo $WEB; wget -qO- $WEB')).toBe('http://web:8080\nfrom the bind mount');
    expect(await inside(lane, 'web', 'wget -qO- $RELAY')).toBe('relayed from the bind mount');
  });

  test("TESTER_ADDRESS is the gateway of the lane's network, and ports are published on loopback", async () => {
    const id = laneIdOf(lane, 'web');
    const gateway = await docker('network', 'inspect', `coldframe-${id}`, '-f', '{{(index .IPAM.Config 0).Gateway}}');
    expect(lane.testerAddress).toBe(gateway);
    const published = await docker('ps', '--filter', `name=${id}-web`, '--format', '{{.Ports}}');
    expect(published).toBe(`127.0.0.1:${lane.addressOf('web').port}->8080/tcp`);
    expect(await inside(lane, 'web', 'grep host.docker.internal /etc/hosts')).toContain(gateway);
  });

  test("Compose's keys shape the container, which inherits no variables", async () => {
    expect(await inside(lane, 'web', 'echo $FROM_FILE $TESTER $PWD $ONLY_THE_TESTER_HAS')).toBe(
      `yes ${lane.testerAddress} /site`,
    );
    expect(await inside(lane, 'web', 'grep /scratch /proc/mounts')).toMatch(/^tmpfs/);
    expect(await inside(lane, 'web', 'touch /site/x')).toContain('Read-only');
    expect(await inside(lane, 'web', 'grep elsewhere.test /etc/hosts')).toContain('127.0.0.9');
    expect(await inside(lane, 'web', 'grep six.test /etc/hosts')).toMatch(/^::1\s/);
    expect(await inside(lane, 'client', 'id -un')).toBe('nobody');
  });

  test('a restart keeps its files, a reset clears them, and the port stays the same', async () => {
    const { url } = lane.addressOf('web');
    const marks = () => inside(lane, 'web', 'ls /mark /private/mark /anonymous/mark /shared/seed 2>/dev/null');
    await lane.scenario(async (scenario) => {
      await inside(lane, 'web', 'touch /mark /private/mark /anonymous/mark');
      await scenario.service('web').restart();
      await scenario.service('web').expectLog('listening');
      expect(scenario.journal.events.filter(({ kind }) => kind === 'log')).toMatchObject([{ stream: 'stderr' }]);
      expect(await marks()).toBe('/anonymous/mark\n/mark\n/private/mark\n/shared/seed');
      expect(await get(url)).toBe('from the bind mount');
    });
    await lane.reset();
    expect(await marks()).toBe('/shared/seed');
    expect(await get(url)).toBe('from the bind mount');
  });

  test('a program with no signal handler ends by the stop signal, and is not left to be killed', async () => {
    await lane.scenario(async (scenario) => {
      await scenario.service('client').stop();
      await scenario.service('client').expectExit(143);
    });
  });

  test('a scenario starts a service on demand, and the reset stops it', async () => {
    const url = `${lane.addressOf('later').url}/passwd`;
    await lane.scenario(async (scenario) => {
      await expect(get(url)).rejects.toThrow();
      await scenario.service('later').start();
      expect(await get(url)).toContain('nobody');
    });
    await lane.reset();
    await expect(get(url)).rejects.toThrow();
  });

  test('the lane starts and stops a service for all later scenarios', async () => {
    const url = `${lane.addressOf('later').url}/passwd`;
    await lane.startService('later');
    await lane.scenario(() => expect(lane.stopService('later')).rejects.toThrow('use scenario.service()'));
    await lane.scenario(async () => expect(await get(url)).toContain('nobody'));
    await lane.stopService('later');
    await lane.scenario(() => expect(get(url)).rejects.toThrow());
    await expect(lane.startService('latter')).rejects.toThrow('Did you mean "later"?');
  });

  test('a container that dies fails the scenario', async () => {
    const dying = lane.scenario(async (scenario) => {
      await docker('kill', await docker('ps', '-q', '--filter', `name=${laneIdOf(lane, 'web')}-web`));
      await scenario.service('web').expectLog('never written', { within: 60_000 });
    });
    await expect(dying).rejects.toThrow('"web" exited with code 137 when it should have kept running');
    await lane.reset();
    expect(await get(lane.addressOf('web').url)).toBe('from the bind mount');
  });

  test('stopping the lane removes its containers, network and volumes', async () => {
    const label = `coldframe.lane=${laneIdOf(lane, 'web')}`;
    const web = await docker('ps', '-q', '--filter', `name=${laneIdOf(lane, 'web')}-web`);
    const anonymous = JSON.parse(await docker('inspect', web))[0].Mounts.find(
      (m) => m.Destination === '/anonymous',
    ).Name;
    expect((await labelled(label)).length).toBeGreaterThanOrEqual(6);
    await lane.stop();
    expect(await labelled(label)).toEqual([]);
    expect(await docker('volume', 'ls', '-q')).not.toContain(anonymous);
    expect(readFileSync(project.path('environments/site/index.html'), 'utf8')).toBe('from the bind mount');
  });
});

describeOnEngine('a stateful container', ['busybox'], () => {
  const start = (keys) =>
    startLane(`services:\n  app: { image: ${BUSYBOX}, command: [sleep, '999'], stateful: true, ${keys} }`);

  test('is made ahead of its reset, and still starts clean and with the variables of its scenario', async () => {
    const lane = await start('environment: { WHO: usual }, volumes: [/anonymous]');
    const label = `label=coldframe.lane=${laneIdOf(lane, 'app')}`;
    const ids = (status) => docker('ps', '-aq', '--filter', label, '--filter', `status=${status}`);
    const useUp = () =>
      inside(lane, 'app', 'echo $WHO; ls /mark /anonymous/mark 2>/dev/null; touch /mark /anonymous/mark');
    await lane.scenario(useUp);
    await lane.scenario(async (scenario) => {
      expect(await useUp()).toBe('usual');
      await scenario.service('app').runWith({ WHO: 'other' });
      expect(await useUp()).toBe('other');
    });
    const spare = await ids('created');
    await lane.scenario(async () => expect([await ids('running'), await useUp()]).toEqual([spare, 'usual']));
    await vi.waitFor(async () => expect(await ids('exited')).toBe(''), 30_000);
    await lane.stop();
    expect(await docker('ps', '-aq', '--filter', label)).toBe('');
  });

  test('has its volume emptied also after a scenario in which no container could be made', async () => {
    const lane = await start("volumes: ['data:/data']");
    await lane.scenario(async (scenario) => {
      await inside(lane, 'app', 'touch /data/mark');
      // The engine refuses a variable with no name.
      await expect(scenario.service('app').runWith({ '': 'x' })).rejects.toThrow('could not start');
    });
    await lane.reset();
    expect(await inside(lane, 'app', 'ls /data')).toBe('');
  });
});

describeOnEngine('a container that cannot start', ['busybox'], () => {
  const start = (keys) => startLane(`services:\n  app: { image: ${BUSYBOX}, ${keys} }`);

  test('one that exits early fails at once, with its code and last lines', async () => {
    await expect(
      start(`command: [sh, -c, 'echo no licence; exit 3'], ports: [80], ready: { timeout: 1h }`),
    ).rejects.toThrow(/"app" exited with code 3 before it was ready \(.*coldframe.yml:2\)[\s\S]*no licence/);
  });

  test('the port proxy accepts, and that is not readiness', async () => {
    await expect(
      start(`command: [httpd, -f, -p, '127.0.0.1:80'], ports: [80], ready: { timeout: 1s }`),
    ).rejects.toThrow(/was not ready within 1 s[\s\S]*must listen on 0.0.0.0.*\n +Note: .*loopback only/);
  });

  test('a health check that fails is shown', async () => {
    await expect(
      start(`command: [sleep, '99'], healthcheck: { test: 'echo unwell; false' }, ready: { timeout: 2s }`),
    ).rejects.toThrow('its health check; last try: it exited with code 1: unwell');
  });

  test('a mock on loopback is not given to it', async () => {
    const notices = [];
    const config = `mocks: { pay: { type: http } }\nservices: { app: { image: ${BUSYBOX}, command: ['\${pay.url}'] } }`;
    const options = { env: { TESTER_ADDRESS: '127.0.0.1' }, onNotice: (text) => notices.push(text) };
    await expect(startLane(config, {}, options)).rejects.toThrow('in a container is the container itself');
    expect(notices).toEqual([expect.stringContaining('no container can reach a mock')]);
  });

  test('a fixed port that is taken is named', async () => {
    const holder = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void holder.close());
    await new Promise((listening) => holder.once('listening', listening));
    const { port } = holder.address();
    await expect(start(`command: [httpd, -f], ports: ['${port}:80']`)).rejects.toThrow(`port ${port} is taken`);
  });
});

describeOnEngine('a container among things of others', ['busybox'], () => {
  test('it moves off an automatic port that was taken, and joins an existing network, which stays', async () => {
    await docker('network', 'create', 'theirs');
    const project = new Project({
      'environments/coldframe.yml': `services:\n  app: { image: ${BUSYBOX}, command: [httpd, -f, -h, /etc], ports: [80], network: theirs }`,
    });
    const lane = await Lane.open(project.laneOptions());
    const holder = createServer();
    onTestFinished(async () => {
      holder.close();
      await lane.stop();
      project.remove();
    });
    await lane.startMocks();
    await lane.startDatabasesAndQueues();
    await new Promise((listening) => holder.listen(Number(lane.addressOf('app').port), '127.0.0.1', listening));
    await lane.startServices();
    expect(await get(`${lane.addressOf('app').url}/passwd`)).toContain('nobody');
    expect(await docker('run', '--rm', '--network', 'theirs', BUSYBOX, 'wget', '-qO-', 'http://app/passwd')).toContain(
      'nobody',
    );
    await lane.stop();
    expect(await docker('network', 'rm', 'theirs')).toBe('theirs');
  });
});

describeOnEngine("files in aceptadora's form", ['busybox'], () => {
  test('run with an overlay that adds the mock', async () => {
    const files = {
      'www/page': 'mounted',
      'local.env': 'ACCEPTANCE_SERVICESADDRESS=127.0.0.2\nDOCKER_API_VERSION=1.99',
      'front.env': 'BACK=http://${TESTER_ADDRESS}:8001',
      'suite.yml': 'env_files: [local.env]\nmocks: { back: { type: http, port: 8001 } }',
    };
    const config = `
      services:
        front:
          image: ${BUSYBOX}
          command: [httpd, -f, -h, /www]
          ports: ['8002:80']
          env_file: ['\${YAMLDIR}/front.env']
          binds: ['\${YAMLDIR}/www:/www']
          network: made-on-demand
          ignore_logs: true`;
    const notices = [];
    const lane = await startLane(config, files, { environment: 'suite', onNotice: (text) => notices.push(text) });
    expect(lane.addressOf('front').url).toBe('http://127.0.0.2:8002');
    expect(await get('http://127.0.0.2:8002/page')).toBe('mounted');
    expect(await inside(lane, 'front', 'echo $BACK')).toBe(lane.addressOf('back', 'container').url);
    expect(notices).toEqual([expect.stringContaining('no Docker network "made-on-demand"')]);
  });
});
