import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { Lane } from 'coldframe';
import { expect, onTestFinished, test } from 'vitest';
import { project } from '../support/project.ts';
import { PATIENTLY, reader } from './support.ts';

const ENV_FILE = 'cache/attach/app.env';
const ODD = ['two words', 'a "b" $c #d \\n', "it's", 'line\nbreak'];
const FILES = {
  'environments/coldframe.yml': `
    timeouts: { wait: 1ms, request: 1ms, ready: 1ms }
    mocks: { peer: { type: http } }
    services:
      app:
        command: [node, app.js]
        ports: { http: auto }
        ready: { log: never seen, timeout: 1ms }
        stateful: true
        environment:
          PORT: \${app.port}
          ${ODD.map((value, index) => `ODD${index}: ${JSON.stringify(value).replace('$', '$$$$')}`).join('\n          ')}`,
  'environments/app.js': `
    import { createServer } from 'node:http';
    let visits = 0;
    createServer((request, response) => {
      if (request.url === '/late' && !globalThis.isLate) response.statusCode = 404;
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify({ visits: ++visits, mode: process.env.MOOD }));
    }).listen(process.env.PORT, '127.0.0.1');
    process.stdin.on('data', () => { globalThis.isLate = true; });`,
};
const visits = (expected) => `
  When I send a GET request to "/"
  Then the response matches:
    """
    ${JSON.stringify(expected)}
    """`;

function started(made, run) {
  onTestFinished(() => void run.child.kill('SIGKILL'));
  const startApp = () => {
    const app = made.spawn([`--env-file=${ENV_FILE}`, 'environments/app.js']);
    onTestFinished(() => void app.child.kill('SIGKILL'));
    return app.child;
  };
  return { next: reader(run, 'stderr'), startApp };
}

const attached = { env: { COLDFRAME_ATTACH: 'app', COLDFRAME_CACHE_DIR: 'cache' } };

test('waits for the user, without limits, and has a stateful service restarted', async () => {
  const made = project({
    ...FILES,
    'features/a.feature': `Feature: F
      Scenario: first ${visits({ visits: 1 })}
        And within 1 ms, a GET request to "/late" eventually has the status 200
      Scenario: second ${visits({ visits: 1 })}
        Given "app" runs with:
          | MOOD | odd |
        ${visits({ mode: 'odd' })}`,
  });
  const run = made.spawnCucumber([], attached);
  const { next, startApp } = started(made, run);
  expect(await next(/Ctrl-C ends the run/)).toMatch(/Folder: +environments\n +Command: +node app\.js\n[\s\S]*PORT=\d+/);
  expect(statSync(made.path(ENV_FILE)).mode & 0o777).toBe(0o600);
  const print = 'JSON.stringify([0, 1, 2, 3].map((index) => process.env["ODD" + index]))';
  const read = (...words) => JSON.parse(execFileSync(words[0], words.slice(1), { cwd: made.folder }));
  expect(read(process.execPath, `--env-file=${ENV_FILE}`, '-p', print)).toEqual(ODD);
  expect(read('sh', '-c', `set -a; . ${ENV_FILE}; "$0" -p "$1"`, process.execPath, print)).toEqual(ODD);

  let app = startApp();
  await next(/Still waiting, with no time limit/);
  app.stdin.write('go');
  for (const start of [2, 3]) {
    await next(/Stop it now/);
    app.kill();
    await next(new RegExp(`start ${start}\\). Start it now`));
    app = startApp();
  }
  const { code, output } = await run.done;
  expect([code, output], output).toEqual([0, expect.stringContaining('The run is over')]);
  expect(existsSync(made.path(ENV_FILE))).toBe(false);
});

test('refuses claims on logs that it cannot see, and a second run; a killed run leaves no env file', async () => {
  const made = project({
    ...FILES,
    'features/a.feature': 'Feature: F\n  Scenario: quiet\n    Then "app" does not log "secret"',
  });
  const killed = made.spawnCucumber([], attached);
  await started(made, killed).next(/Start it now/);
  await expect(Lane.start(made.laneOptions(attached))).rejects.toThrow('another run has attached "app"');
  killed.child.kill('SIGKILL');
  await expect.poll(() => existsSync(made.path(ENV_FILE)), PATIENTLY).toBe(false);

  const run = made.spawnCucumber([], attached);
  const { next, startApp } = started(made, run);
  await next(/Start it now/);
  startApp();
  const { code, output } = await run.done;
  expect([code, output]).toEqual([1, expect.stringContaining('cannot see its logs')]);
});

test('a container is run as a process, with no engine; with no port, Enter says that it is ready', async () => {
  const made = project({
    'environments/coldframe.yml': `
      mocks: { peer: { type: http } }
      services: { app: { image: none, working_dir: /app, healthcheck: { test: "false" }, environment: { PEER: "\${peer.url}" } } }`,
    'features/a.feature': 'Feature: F\n  Scenario: s\n    Given "peer" answers GET "/" with status 200',
  });
  const run = made.spawnCucumber([], attached);
  const { next } = started(made, run);
  expect(await next(/Ctrl-C ends the run/)).toMatch(
    /press Enter[\s\S]*that of its image[\s\S]*PEER=http:\/\/127\.0\.0\.1:/,
  );
  run.child.stdin.end();
  const { code, output } = await run.done;
  expect([code, output]).toEqual([1, expect.stringContaining('needs a terminal')]);

  const answered = made.spawnCucumber([], attached);
  await started(made, answered).next(/Ctrl-C ends the run/);
  answered.child.stdin.end('\n');
  expect((await answered.done).code).toBe(0);
});

test('what listens on its port must stop first, and variables that not every reader can take are named', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address();
  const service = { command: ['x'], port, environment: { 'a.b': '1', BOTH: `'"` } };
  const made = project({ 'environments/coldframe.yml': JSON.stringify({ services: { app: service } }) });
  const notices = [];
  const onNotice = (text) => {
    notices.push(text);
    if (text.includes('Stop that first')) server.close();
    if (text.includes('Start it now')) server.listen(port, '127.0.0.1');
  };
  const lane = await Lane.start(made.laneOptions({ ...attached, onNotice }));
  await lane.stop();
  expect(notices.join('\n')).toMatch(
    /Stop that first[\s\S]*cannot set "a\.b"[\s\S]*Only a shell reads "BOTH"[\s\S]*Start it now/,
  );
});

test.each([
  [{ url: 'http://127.0.0.1:1' }, /which has a "url"/],
  [{ compose: 'app' }, /whose environment is in a Compose file/],
  [{ image: 'none', reset: { command: ['x'] } }, /whose reset command is meant for its container/],
])('refuses the service %j', async (app, message) => {
  const made = project({ 'environments/coldframe.yml': JSON.stringify({ services: { app } }) });
  await expect(Lane.open(made.laneOptions(attached))).rejects.toThrow(message);
});

test.each([
  [{ COLDFRAME_ATTACH: 'apq' }, /"apq", which is no service.*"app"/],
  [{ COLDFRAME_ATTACH: 'app,peer' }, /"peer", which is no service/],
  [{ COLDFRAME_ATTACH: 'app', CUCUMBER_TOTAL_WORKERS: '2' }, /cannot go together with --parallel/],
])('refuses %j', async (env, message) => {
  await expect(Lane.open(project(FILES).laneOptions({ env }))).rejects.toThrow(message);
});
