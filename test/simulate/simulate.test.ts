import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { standIn } from '../gate/stand-in.ts';
import { project, ROOT } from '../support/project.ts';

const behaviours = (choices) => `
  import { defineAction, defineBehaviour, Role } from 'coldframe';
  class Shopper extends Role { items = 0; }
  const call = (name, method) =>
    defineAction(name, (me, query = '') => me.actor.http().send(method, '/' + name + query, { headers: { 'x-who': me.name } }));
  const [browse, add, pay, leave, broken] = [['browse', 'GET'], ['add', 'POST'], ['pay', 'POST'], ['leave', 'DELETE'], ['broken', 'GET']]
    .map(([name, method]) => call(name, method));
  export const behaviours = [defineBehaviour({
    name: 'shopper', role: Shopper, pause: [0, 0],
    start: (me) => me.scenario.cleanUp(() => leave(me)),
    choices: [${choices}],
  })];`;

const SHOPPING = `
  { weight: 6, run: (me, client) => browse(me, '?page=' + client.integer(1, 9)) },
  { weight: 3, run: async (me) => { await add(me); me.items++; } },
  { when: (me) => me.items > 0, run: async (me) => { await pay(me); me.items = 0; } }`;

async function setUp(choices, config = (url) => `{ remote: true, services: { shop: { url: "${url}" } } }`) {
  const service = await standIn(({ url }) => [url === '/broken' ? 500 : 200, {}]);
  onTestFinished(service.close);
  const made = project({
    'environments/coldframe.yml': config(service.url),
    'actions/behaviours.ts': behaviours(choices),
  });
  const start = (...args) => made.spawn([`${ROOT}/dist/cli/main.js`, 'simulate', '--output', 'result.json', ...args]);
  const result = () => JSON.parse(readFileSync(made.path('result.json'), 'utf8'));
  return { made, service, start, result };
}

function expectCountsToAgree({ actions, calls }, seen) {
  const byName = {};
  for (const { url } of seen) byName[url.match(/\w+/)[0]] = (byName[url.match(/\w+/)[0]] ?? 0) + 1;
  expect(Object.fromEntries(actions.map(({ name, count }) => [name, count]))).toEqual(byName);
  expect(calls).toEqual({ shop: { sent: seen.length, answers: { 200: seen.length } } });
}

test('a seed gives each client the same choices, by weight and state, and the counts are what the service saw', async () => {
  const { service, start, result } = await setUp(SHOPPING);
  const choicesFrom = async (seed) => {
    const { code, output } = await start('--clients', '5', '--count', '40', '--seed', seed, '--header', 'x-a: b').done;
    expect(code, output).toBe(0);
    const seen = service.seen.splice(0);
    expectCountsToAgree(result(), seen);
    expect(seen.every(({ headers }) => headers['x-a'] === 'b')).toBe(true);
    return [1, 2, 3, 4, 5].map((number) =>
      seen.flatMap(({ url, headers }) => (headers['x-who'] === `shopper ${number}` ? url : [])).join(''),
    );
  };
  const first = await choicesFrom('7');
  const [add, browse, leave, pay] = result().actions;
  expect([leave.count, add.count + browse.count + pay.count]).toEqual([5, 200]);
  expect(browse.count > add.count && add.count > pay.count).toBe(true);
  expect(new Set(first).size).toBe(5);
  for (const choices of first)
    expect(choices.replace(/\/browse\?page=\d/g, '')).toMatch(/^((\/add)+(\/pay)?)*\/leave$/);
  expect(await choicesFrom('7')).toEqual(first);
  expect(await choicesFrom('8')).not.toEqual(first);
});

test('Ctrl-C lets calls finish, cleans up, reports, and is no pass', async () => {
  const { service, start, result } = await setUp(SHOPPING);
  const { child, done } = start('--clients', '20', '--duration', '1h');
  const clients = () => new Set(service.seen.map(({ headers }) => headers['x-who'])).size;
  await expect.poll(clients, { timeout: 90_000 }).toBe(20);
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 1, stdout: expect.stringContaining('It was interrupted.') });
  expectCountsToAgree(result(), service.seen);
  expect(service.seen.filter(({ url }) => url === '/leave')).toHaveLength(20);
});

test('errors are counted against their action, and thresholds set the exit code', async () => {
  const { start, result } = await setUp(`
    { run: (me) => broken(me) },
    { run: async (me) => (await browse(me)).expectStatus(201) },
    { run: (me) => me.scenario.database() }`);
  const flags = ['--clients', '1', '--count', '30', '--seed', '1'];
  const { code, stdout } = await start(...flags).done;
  expect(code).toBe(1);
  expect(stdout).toContain('Not runnable in a simulation');
  expect(result().actions.map(({ name, count, errors }) => [name, errors / count])).toEqual([
    ['broken', 1],
    ['browse', 1],
    ['leave', 0],
    ['shopper', 1],
  ]);
  expect((await start(...flags, '--threshold', 'errors <= 100%').done).code).toBe(0);
});

test('a time bound ends choices that never wait, and clients that hang', async () => {
  const config = (url) =>
    `{ timeouts: { request: 200ms, wait: 0 }, services: { shop: { url: "${url}", ready: { timeout: 1m } } } }`;
  const { start } = await setUp('{ run: (me, client) => client.number === 1 && new Promise(() => {}) }', config);
  const { code, output } = await start('--clients', '2', '--duration', '300ms').done;
  expect([code, output]).toEqual([1, expect.stringContaining('1 of the clients did not finish')]);
});

test('a crash of a local service stops the simulation', async () => {
  const config = () =>
    'services: { shop: { command: [node, shop.cjs], ports: { http: auto }, environment: { PORT: "${shop.port}" } } }';
  const { made, start } = await setUp('{ run: (me) => browse(me) }', config);
  made.write({
    'environments/shop.cjs': `require('http').createServer(() => process.exit(3)).listen(process.env.PORT, '127.0.0.1');`,
  });
  const { code, stdout } = await start('--clients', '1', '--duration', '1h', '--threshold', 'errors <= 100%').done;
  expect([code, stdout]).toEqual([1, expect.stringContaining('Service "shop" exited with code 3')]);
});

test.each(['url: "https://staging.invalid"', 'url: "URL", grpc_url: "grpc://staging.invalid:1"'])(
  'refuses { %s } before any look-up or connection',
  async (keys) => {
    const { made, service } = await setUp(SHOPPING, (url) => `services: { shop: { ${keys.replace('URL', url)} } }`);
    made.write({
      'spy.cjs': `require('net').Socket.prototype.connect = require('dns').lookup = () => process.exit(9);`,
    });
    const { code, stderr } = await made.spawn(['-r', './spy.cjs', `${ROOT}/dist/cli/main.js`, 'simulate']).done;
    expect([code, service.connections()]).toEqual([2, 0]);
    expect(stderr).toContain('leads to staging.invalid, which is not local. To send traffic there, add --allow-remote');
    // The spy ends the process where the first connection would be made.
    const allowed = made.spawn(['-r', './spy.cjs', `${ROOT}/dist/cli/main.js`, 'simulate', '--allow-remote']);
    expect((await allowed.done).code).toBe(9);
  },
);
