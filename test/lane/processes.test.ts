import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { defineResource, Lane } from 'coldframe';
import { describe, expect, onTestFinished, test } from 'vitest';
import { COUNTER, counterKeys, visit } from '../support/counter-service.ts';
import { accepts, isRunning } from '../support/leftovers.ts';
import { describeWith } from '../support/needs.ts';
import { project, startLane } from '../support/project.ts';

const files = { 'counter.js': COUNTER };

describe('what a process is given', () => {
  test("the tester's environment, its env_file, its own variables and NO_PROXY, in the configuration's folder", async () => {
    const lane = await startLane(
      `services: { app: { ${counterKeys('app', 'B: own, AT: "${TESTER_ADDRESS}"')}, env_file: app.env } }`,
      { ...files, 'app.env': 'A=file\nB=file\nSELF=${app.address}' },
      { env: { INHERITED: 'yes', no_proxy: 'corp.example' } },
    );
    const { env, cwd } = await visit(lane, 'app');
    expect(env).toMatchObject({
      INHERITED: 'yes',
      A: 'file',
      B: 'own',
      AT: '127.0.0.1',
      SELF: lane.addressOf('app').address,
    });
    expect(env.NO_PROXY.split(',')).toEqual(['corp.example', '127.0.0.1', 'localhost']);
    expect(cwd).toBe(lane.config.directory);
  });

  test("two services may know each other's address", async () => {
    const lane = await startLane(
      `services: { a: { ${counterKeys('a', 'OTHER: "${b.url}"')} }, b: { ${counterKeys('b', 'OTHER: "${a.url}"')} } }`,
      files,
    );
    expect((await visit(lane, 'a')).env.OTHER).toBe(lane.addressOf('b').url);
    expect((await visit(lane, 'b')).env.OTHER).toBe(lane.addressOf('a').url);
  });

  test('a referenced service is ready before the one that references it starts', async () => {
    const lane = startLane(
      `
      services:
        client: { command: [node, -e, "fetch(process.argv[1])", "\${server.url}"], ready: exit }
        server: { ${counterKeys('server')} }`,
      files,
    );
    expect(await visit(await lane, 'server')).toMatchObject({ visits: 2 });
  });
});

describe('stopping', () => {
  test('`npm start` loses its grandchildren, frees the port, and lets coverage be written first', async () => {
    const slowToStop = COUNTER.replace('() => process.exit(0)', '() => setTimeout(() => process.exit(0), 300)');
    const lane = await startLane(
      `services: { app: { command: npm start, ports: { http: auto }, environment: { PORT: "\${app.port}", NODE_V8_COVERAGE: "\${YAMLDIR}/coverage" } } }`,
      { 'counter.js': slowToStop, 'package.json': '{ "type": "module", "scripts": { "start": "node counter.js" } }' },
    );
    const { pid } = await visit(lane, 'app');
    const { port } = lane.addressOf('app');
    await lane.stop();
    expect(isRunning(pid)).toBe(false);
    expect(await accepts(port)).toBe(false);
    const written = readdirSync(join(lane.config.directory, 'coverage'));
    expect(written.filter((name) => name.startsWith(`coverage-${pid}-`))).not.toEqual([]);
  });

  test('a service that ignores its stop signal is killed after the grace period', async () => {
    const lane = await startLane(
      `services: { app: { ${counterKeys('app')}, stop_signal: SIGHUP, stop_grace_period: 100ms } }`,
      {
        'counter.js': COUNTER.replace('let visits', `process.on('SIGHUP', () => {}); let visits`),
      },
    );
    await expect(
      lane.scenario(async (scenario) => {
        await scenario.service().stop();
        await scenario.service().expectExit(0);
      }),
    ).rejects.toThrow('was ended by SIGKILL');
  });
});

describeWith([process.platform !== 'linux' && 'needs /proc'], 'on Linux', () => {
  test('a daemon that left the process group is gone when the lane stops', async () => {
    const daemon = `import { spawn } from 'node:child_process';
      process.env.DAEMON = spawn('node', ['-e', 'setInterval(() => {}, 1000)'], { detached: true, stdio: 'inherit' }).pid;`;
    const lane = await startLane(`services: { app: { ${counterKeys('app')} } }`, { 'counter.js': daemon + COUNTER });
    const pid = Number((await visit(lane, 'app')).env.DAEMON);
    expect(isRunning(pid)).toBe(true);
    await lane.stop();
    await expect.poll(() => isRunning(pid)).toBe(false);
  });

  test('a stranger that answers on the port before the service has bound it is not taken for the service', async () => {
    const lane = await raceForPort('setInterval(() => {}, 1000)');
    expect(await visit(lane, 'app')).toMatchObject({ visits: 1 });
  });
});

/** On its first start the service has a stranger take its port, and then does `afterLosing`. */
async function raceForPort(afterLosing, ready = 'tcp') {
  const thief = createServer((request, response) => {
    const squatter = createServer((_, stolen) => stolen.end('{"visits":"stolen"}'));
    squatter.listen(Number(request.url.slice(1)), '127.0.0.1', () => response.end());
    onTestFinished(() => void squatter.close());
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void thief.close());
  await once(thief, 'listening');
  return startLane(
    `
    services:
      app: { command: [node, racer.js], ports: { http: auto }, ready: ${ready}, environment: { PORT: "\${app.port}" } }
      peer: { ${counterKeys('peer', 'APP: "${app.url}"')} }`,
    {
      ...files,
      'racer.js': `
        import fs from 'node:fs';
        if (fs.existsSync('lost')) { await import('./counter.js'); console.log('bound'); }
        else {
          fs.writeFileSync('lost', '');
          await fetch('http://127.0.0.1:${thief.address().port}/' + process.env.PORT);
          ${afterLosing};
        }`,
    },
  );
}

describe('ports', () => {
  test('a service that loses the race for its port moves to another, and its dependants are told', async () => {
    const lane = await raceForPort(`await import('./counter.js')`, '[{ log: bound }, tcp]');
    expect(await visit(lane, 'app')).toMatchObject({ visits: 1 });
    expect((await visit(lane, 'peer')).env.APP).toBe(lane.addressOf('app').url);
  });

  test('a port taken between two scenarios moves the service, and restarts those that knew the old one', async () => {
    const squatter = createServer();
    onTestFinished(() => void squatter.close());
    const squat = defineResource({
      keys: {},
      create: () => ({
        async start() {},
        async stop() {},
        async reset() {
          if (!squatter.listening) await once(squatter.listen(before.port, '127.0.0.1'), 'listening');
        },
      }),
    });
    const lane = await startLane(
      `
      resources: { squat: { type: squat } }
      services:
        app: { ${counterKeys('app')}, stateful: true }
        peer: { ${counterKeys('peer', 'APP: "${app.url}"')} }`,
      files,
      { kinds: { squat } },
    );
    const before = lane.addressOf('app');
    await lane.scenario(() => {});
    await lane.reset();
    expect(lane.addressOf('app').url).not.toBe(before.url);
    expect((await visit(lane, 'peer')).env.APP).toBe(lane.addressOf('app').url);
  });

  test('a fixed port that is taken is an error, whoever answers there', async () => {
    const stranger = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void stranger.close());
    await once(stranger, 'listening');
    const { port } = stranger.address();
    await expect(startLane(`services: { app: { command: [node, counter.js], port: ${port} } }`, files)).rejects.toThrow(
      `port ${port} is taken by another program`,
    );
  });
});

describe('prepare', () => {
  const build = `[node, -e, "fs.appendFileSync('builds', 'x')"]`;

  test('runs once for all lanes and restarts of a run, and again in the next run', async () => {
    const made = project({
      'environments/coldframe.yml': `services: { app: { ${counterKeys('app')}, stateful: true, prepare: ${build} } }`,
      'environments/counter.js': COUNTER,
    });
    const run = async (id) => {
      const lane = await Lane.start(made.laneOptions({ env: { COLDFRAME_RUN_ID: id } }));
      await lane.scenario(() => {});
      await lane.reset();
      await lane.stop();
    };
    await Promise.all([run('first'), run('first')]);
    expect(readFileSync(made.path('environments/builds'), 'utf8')).toBe('x');
    await run('second');
    expect(readFileSync(made.path('environments/builds'), 'utf8')).toBe('xx');
  });

  test('a failure shows its output', async () => {
    const config = `services: { app: { command: [node], prepare: [node, -e, "console.error('main.go:3: oops'); process.exit(2)"] } }`;
    await expect(startLane(config)).rejects.toThrow(
      /prepare command of "app".*exited with code 2[\s\S]*main.go:3: oops/,
    );
  });
});
