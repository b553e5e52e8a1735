import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { defineResource, Lane, z } from 'coldframe';
import { describe, expect, test } from 'vitest';
import { COUNTER, counterKeys, visit } from '../support/counter-service.ts';
import { isRunning } from '../support/leftovers.ts';
import { project, startLane } from '../support/project.ts';

const files = { 'counter.js': COUNTER };
const open = (config, options) => Lane.open(project({ 'environments/coldframe.yml': config }).laneOptions(options));

/** A kind that writes down each call of its lifecycle, and fails in those that `fails` names. */
function recording() {
  const calls = [];
  const kind = defineResource({
    keys: { fails: z.array(z.string()).default([]) },
    create({ fails }, { name }) {
      const hook = (call) => async () => {
        calls.push(`${call} ${name}`);
        if (fails.includes(call)) throw new Error(`${name} cannot ${call}`);
      };
      return {
        start: hook('start'),
        baseline: hook('baseline'),
        verify: hook('verify'),
        reset: hook('reset'),
        stop: hook('stop'),
      };
    },
  });
  return { calls, kinds: { spy: kind } };
}

describe('the order of things', () => {
  test('mocks, then databases and queues, then the baseline; resets between scenarios only; stops in reverse', async () => {
    const { calls, kinds } = recording();
    const lane = await startLane(
      '{ resources: { own: { type: spy } }, databases: { db: { type: spy } }, mocks: { mock: { type: spy } } }',
      {},
      { kinds },
    );
    await lane.scenario(() => calls.push('FIRST'));
    await lane.scenario(() => calls.push('SECOND'));
    await lane.stop();
    const together = (call) => ['own', 'db', 'mock'].map((name) => `${call} ${name}`);
    expect(calls).toEqual([
      ...together('start').reverse(),
      ...together('baseline'),
      'FIRST',
      ...together('verify'),
      ...together('reset'),
      'SECOND',
      ...together('verify'),
      ...together('stop'),
    ]);
  });

  test('starting services before the mocks listen is an error', async () => {
    const lane = await open('services: {}');
    await expect(lane.startServices()).rejects.toThrow(
      /startServices\(\) came out of turn.*startMocks, startDatabasesAndQueues/,
    );
  });

  test('a scenario needs the baseline, and the end of the one before', async () => {
    await expect((await open('services: {}')).beginScenario()).rejects.toThrow('came before lane.startMocks()');
    const lane = await startLane('services: {}');
    const first = await lane.beginScenario({ name: 'first' });
    await expect(lane.beginScenario()).rejects.toThrow('one scenario at a time');
    await first.end();
    expect(() => first.beginAction()).toThrow('The scenario "first" has ended');
  });

  test('a start that fails half-way stops what had started', async () => {
    const { calls, kinds } = recording();
    const made = project({
      'environments/counter.js': `import fs from 'node:fs'; fs.writeFileSync('pid', String(process.pid));${COUNTER}`,
      'environments/coldframe.yml': `
        mocks: { mock: { type: spy } }
        services:
          good: { ${counterKeys('good')} }
          bad: { command: [node, -e, process.exit(1)], depends_on: [good], ready: { log: never } }
          later: { command: [node, -e, "fs.writeFileSync('later', '')"], depends_on: [bad], ready: exit }`,
    });
    await expect(Lane.start(made.laneOptions({ kinds }))).rejects.toThrow(/^Service "bad" exited with code 1/);
    expect(isRunning(Number(readFileSync(made.path('environments/pid'), 'utf8')))).toBe(false);
    expect(existsSync(made.path('environments/later'))).toBe(false);
    expect(calls).toEqual(['start mock', 'stop mock']);
  });

  test('every stop is attempted, and every error is reported', async () => {
    const { calls, kinds } = recording();
    const lane = await open(
      '{ mocks: { a: { type: spy, fails: [stop] }, b: { type: spy } }, queues: { c: { type: spy, fails: [stop] } } }',
      { kinds },
    );
    await expect(lane.stop()).rejects.toThrow('c cannot stop\n\na cannot stop');
    expect(calls).toEqual(['stop c', 'stop a', 'stop b']);
  });

  test('a failed verify fails its scenario, and after a failed reset no scenario begins', async () => {
    const lane = await startLane('resources: { own: { type: spy, fails: [verify, reset] } }', {}, recording());
    await expect(lane.scenario(() => {})).rejects.toThrow('own cannot verify');
    await expect(lane.beginScenario()).rejects.toThrow('own cannot reset');
    await expect(lane.beginScenario()).rejects.toThrow('own cannot reset');
  });
});

describe('between scenarios', () => {
  test('a stateful service restarts on the same port, one with "reset" is reset, and the rest are left alone', async () => {
    const lane = await startLane(
      `
      services:
        stateful: { ${counterKeys('stateful')}, stateful: true }
        byRequest: { ${counterKeys('byRequest')}, stateful: true, reset: { http: POST /reset } }
        byCommand: { ${counterKeys('byCommand')}, reset: { command: [node, -e, "fetch(process.argv[1])", "\${byCommand.url}/reset"] } }
        plain: { ${counterKeys('plain')} }`,
      files,
    );
    const look = () =>
      lane.scenario(() =>
        Promise.all(['stateful', 'byRequest', 'byCommand', 'plain'].map((name) => visit(lane, name))),
      );
    const [first, second] = [await look(), await look()];
    expect(second.map(({ visits }) => visits)).toEqual([1, 1, 1, 2]);
    expect(second.map(({ pid }, index) => pid === first[index].pid)).toEqual([false, true, true, true]);
    expect(second[0].env.PORT).toBe(first[0].env.PORT);
  });

  test('a reset request that fails is an error', async () => {
    await expect(
      startLane(`services: { app: { ${counterKeys('app')}, reset: { http: POST /broken } } }`, files),
    ).rejects.toThrow(/The reset of service "app" failed .*status 500/);
  });

  test('the first scenario sees what later ones do, also when a stateful service writes at each start', async () => {
    const file = defineResource({
      keys: {},
      create(_, { path }) {
        let saved;
        const read = () => readFileSync(path('starts'), 'utf8');
        return {
          read,
          start: async () => writeFileSync(path('starts'), ''),
          fingerprint: async () => read(),
          baseline: async () => {
            saved = read();
          },
          reset: async () => writeFileSync(path('starts'), saved),
          async stop() {},
        };
      },
    });
    const lane = await startLane(
      `{ resources: { log: { type: file } }, services: { app: { ${counterKeys('app')}, stateful: true } } }`,
      { 'counter.js': `import fs from 'node:fs'; fs.appendFileSync('starts', 'x');${COUNTER}` },
      { kinds: { file } },
    );
    const look = () => lane.scenario((scenario) => scenario.resource('log').read());
    expect([await look(), await look(), await look()]).toEqual(['xx', 'xx', 'xx']);
  });

  test('a service with autostart: false runs only in the scenario that starts it', async () => {
    const lane = await startLane(`services: { app: { ${counterKeys('app')}, autostart: false } }`, files);
    await expect(visit(lane, 'app')).rejects.toThrow('fetch failed');
    await lane.scenario(async (scenario) => {
      await scenario.service().start();
      expect(await visit(lane, 'app')).toMatchObject({ visits: 1 });
    });
    await lane.reset();
    await expect(visit(lane, 'app')).rejects.toThrow('fetch failed');
  });

  test('a crash after a scenario has ended spares the next one, and fails the run', async () => {
    const made = project({
      'environments/coldframe.yml': `services: { app: { ${counterKeys('app')} } }`,
      'environments/counter.js': COUNTER,
    });
    const lane = await Lane.start(made.laneOptions());
    await lane.scenario(() => {}, { name: 'first' });
    const { exited } = lane.resource('app').supervisor.instance;
    await visit(lane, 'app', '/crash').catch(() => exited);
    expect(await lane.scenario(() => visit(lane, 'app'))).toMatchObject({ visits: 1 });
    await expect(lane.stop()).rejects.toThrow(
      /After the scenario "first" had ended:\s+Service "app" exited with code 9/,
    );
  });
});

describe("a kind of the user's own", () => {
  test('can be a module named by its path, with keys and references', async () => {
    const lane = await startLane(
      `{ resources: { flags: { type: ./flags.ts, region: eu } }, services: { app: { ${counterKeys('app', 'FLAGS: "${flags.url}"')} } } }`,
      {
        ...files,
        'flags.ts': `
          import { defineResource, z } from 'coldframe';
          export default defineResource({
            keys: { region: z.string() },
            create: ({ region }) => ({ async start() {}, async stop() {}, endpoint: () => ({ url: 'flags://' + region }) }),
          });`,
      },
    );
    expect((await visit(lane, 'app')).env.FLAGS).toBe('flags://eu');
  });
});

describe('a configuration that cannot work', () => {
  test.each([
    ['services: { a: { comand: [x] } }', /coldframe.yml:1.*comand[\s\S]*"command"/],
    ['services: { a: { stateful: true } }', /needs one of "command", "image" and "url"/],
    ['services: { a: { url: "http://localhost:1", command: x } }', /command.*no effect beside "url"/],
    ['services: { a: { url: "http://localhost:1", stateful: true } }', /needs "reset" beside "url"/],
    [
      'services: { a: { url: "http://localhost:1", ready: { log: x } } }',
      /cannot be checked on a service that has a "url"/,
    ],
    ['services: { a: { url: "localhost:1" } }', /must be a URL with its scheme/],
    ['services: { a: { command: x, ports: ["80:81"] } }', /maps 80 to 81, which only a container can do/],
    ['services: { a: { command: x, ports: { http: lots } } }', /must be auto, a port/],
    ['services: { a: { command: x, ready: { http: /health } } }', /needs a port/],
    ['services: { a: { command: x, ports: { http: auto }, ready: { tcp: htp } } }', /Did you mean "http"/],
    ['services: { a: { command: x, ready: { log: { pattern: "(" } } } }', /not a regular expression/],
    ['services: { a: { command: x, ready: healthcheck } }', /needs a container/],
    ['services: { a: { command: x, reset: {} } }', /exactly one of "http" and "command"/],
    ['services: { api: { command: x }, b: { command: x, depends_on: [apo] } }', /Did you mean "api"/],
    ['services: { a: { command: x, depends_on: [b] }, b: { command: x, depends_on: [a] } }', /circle: b → a → b/],
    ['resources: { a: { type: spi } }', /Did you mean "spy"/],
    ['resources: { a: { type: spy, fail: [] } }', /"fails"/],
    ['resources: { a: { type: ./missing.ts } }', /missing.ts does not exist/],
  ])('%s', async (config, message) => {
    await expect(open(config, recording())).rejects.toThrow(message);
  });

  test('a fixed port refuses --parallel, with the reason', async () => {
    const config = 'services: { a: { command: x, ports: ["8888:8888"] } }';
    await expect(open(config, { env: { CUCUMBER_TOTAL_WORKERS: '2' } })).rejects.toThrow(
      /rules out --parallel: port 8888 is fixed/,
    );
  });

  test('a misspelt property of a reference gets the nearest one', async () => {
    await expect(startLane(`services: { a: { ${counterKeys('a', 'X: "${a.ports.htp}"')} } }`, files)).rejects.toThrow(
      /coldframe.yml:1: in \$\{a.ports.htp\}, "a" has no "ports.htp". Did you mean "ports.http"/,
    );
  });
});
