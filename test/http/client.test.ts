import { createServer } from 'node:http';
import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Project, startLane } from '../support/project.ts';
import { handle } from './app.js';
import { app } from './app-config.ts';

const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 200ms, quiet: 10ms }
    limits: { body_size: 8MiB }
    mocks: { other: { type: http } }
    services:
      app: { ports: { http: auto }, ${app('app')} }
      rpc: { ports: { grpc: auto }, ${app('rpc')} }`,
});
let lane;

beforeAll(async () => {
  lane = await Lane.start(suite.laneOptions());
});
afterAll(async () => {
  await lane?.stop();
  suite.remove();
});

const send = (method, path, options) => lane.scenario((scenario) => scenario.http().send(method, path, options));
const get = (path, options) => send('GET', path, options);

test.each([
  [{ json: { id: 9007199254740993n } }, 'application/json', '{"id":9007199254740993}'],
  [{ json: null }, 'application/json', 'null'],
  [{ text: ' {oops ', headers: { 'Content-Type': 'application/json' } }, 'application/json', ' {oops '],
  [{ form: { a: ['x y', '&'], b: 1, c: undefined } }, 'application/x-www-form-urlencoded', 'a=x+y&a=%26&b=1'],
  [{ bytes: new Uint8Array([1, 0xff, 0, 2]).subarray(1, 3) }, 'application/octet-stream', '\xff\0'],
  [{}, undefined, ''],
])('sends body %# as it is given', async (options, type, bytes) => {
  const { body } = await send('POST', '/echo', options);
  expect([body.headers['content-type'], body.body]).toEqual([type, bytes]);
});

test("sends multipart that Node's own parser reads, whatever type the actor has set", async () => {
  const file = { content: new Uint8Array([0xff, 13, 10]), filename: 'é "1".bin' };
  const options = { multipart: { note: ['a\nb', 2], file }, headers: { 'content-type': 'multipart/form-data' } };
  expect((await send('POST', '/parts', options)).body).toEqual([
    ['note', 'a\nb'],
    ['note', '2'],
    ['file', 'é "1".bin', 'application/octet-stream', 'ff0d0a'],
  ]);
});

test("sends the actor's headers, which a request can override or leave out", () =>
  lane.scenario(async (scenario) => {
    const names = ['link', 'query', 'get', 'common', 'x-a', 'x-b'];
    for (const name of names) scenario.actor().setHeader(name, '1');
    const { body } = await scenario.http().get('/echo', { headers: { 'X-A': '2', 'x-b': null, accept: null } });
    expect([...names, 'accept'].map((name) => body.headers[name])).toEqual([
      '1',
      '1',
      '1',
      '1',
      '2',
      undefined,
      undefined,
    ]);
  }));

test.each([
  ['application/json', '"5"', '5'],
  ['application/json', '{oops', '{oops'],
  ['text/plain', '5', '5'],
  ['text/plain', '{"a":1}', { a: 1 }],
  ['application/x-www-form-urlencoded', 'a=1', { a: '1' }],
  ['text/plain; charset=iso-8859-1', '\xe9', 'é'],
  ['image/png', '\x89\xff', 'if8='],
  ['text/plain', '', undefined],
])('reads a response of %s: %s', async (type, sent, body) => {
  expect((await send('POST', '/mirror', { query: { type }, bytes: Buffer.from(sent, 'latin1') })).body).toEqual(body);
});

test('compares text that looks like JSON as text when text is expected', async () => {
  const response = await send('POST', '/mirror', { text: '[1, 2]' });
  response.expect('equals', '[1, 2]').expect('equals', [1, 2]);
  expect(() => response.expect('equals', '[1,2]')).toThrow('does not equal');
});

test.each(['gzip', 'deflate', 'deflateRaw', 'brotliCompress'])('reads %s, and keeps the header', async (method) => {
  const { body, headers } = await get(`/packed?with=${method}`);
  expect(body).toEqual({ packed: true });
  expect(headers['content-encoding']).toMatch(/^(gzip|deflate|br)$/);
});

test.each([
  ['/endless', {}, 'raise "limits.body_size"'],
  ['/packed?with=gzip&size=9000000', {}, 'larger than 8388608 bytes'],
  ['/packed?with=gzip&broken=1', {}, 'declared as gzip, and is not'],
  ['/silent', { timeout: 30 }, 'timed out after 30 ms'],
  ['/stall', { timeout: 30 }, 'timed out after 30 ms'],
  ['/cut', {}, 'closed before the body was complete'],
  ['/drop', {}, 'app  no answer: connection reset'],
  ['/redirect', { followRedirects: true }, 'After 20 redirects'],
  ['/echo', { body: 'x' }, 'Unknown option "body"'],
  ['/echo', { json: 1, text: 'x' }, 'only one body'],
  ['/echo', { query: { a: {} } }, 'is an object'],
  ['/echo', { headers: { a: 'b\r\nc: d' } }, 'cannot be sent as a header'],
])('fails on %s with %j', async (path, options, message) => {
  await expect(get(path, options)).rejects.toThrow(message);
});

test('a failed request leaves no earlier response behind', () =>
  lane.scenario(async (scenario) => {
    expect(await scenario.http().get('/echo')).toBe(scenario.response);
    await expect(scenario.http().post('/drop')).rejects.toThrow('no answer');
    expect(() => scenario.response).toThrow('no response yet');
    expect(scenario.events.map(({ kind }) => kind)).toEqual([
      'http-request',
      'http-response',
      'http-request',
      'call-failed',
    ]);
  }));

test('keeps sockets alive, asks again when one was closed, and never sends a write twice', async () => {
  await get('/echo');
  expect((await get('/echo')).body.isReused).toBe(true);
  expect((await send('POST', '/stale?post')).body).toEqual({ hit: 1 });
  expect((await get('/stale')).body).toEqual({ hit: 2 });
  await expect(send('POST', '/drop?once')).rejects.toThrow('connection reset');
  expect((await get('/hits', { query: { of: '/drop?once' } })).body).toBe(1);
});

test('takes an answer that comes before the upload has ended', async () => {
  expect((await send('POST', '/early', { bytes: new Uint8Array(6_000_000) })).status).toBe(413);
});

test('survives a restart, and tells of a stopped or crashed service', async () => {
  await lane.scenario(async (scenario) => {
    await scenario.http().get('/echo');
    await scenario.service('app').stop();
    await expect(scenario.http().get('/echo')).rejects.toThrow('connection refused');
    await scenario.service('app').start();
    expect((await scenario.http().get('/echo')).status).toBe(200);
  });
  await expect(send('POST', '/crash')).rejects.toThrow('code 7');
});

test('a request that was not awaited ends with its scenario', async () => {
  let ending;
  await lane.scenario(async (scenario) => {
    ending = scenario
      .http()
      .get('/silent')
      .catch((error) => error);
    await scenario.eventually(() => expect(scenario.events).toHaveLength(1));
  });
  expect((await ending).message).toContain('Is an "await" missing?');
});

test('ignores a proxy in the environment', async () => {
  const before = { ...process.env };
  onTestFinished(() => {
    process.env = before;
  });
  process.env = { ...before, http_proxy: lane.addressOf('other').url, no_proxy: '', NO_PROXY: '' };
  expect((await get('/echo')).body.url).toBe('/echo');
});

test('a path stays on the service, and a full URL must be of a service', async () => {
  const { url, port } = lane.addressOf('rpc');
  const mock = lane.addressOf('other');
  expect((await get(`//${mock.address}/x`)).body).toMatchObject({
    url: `//${mock.address}/x`,
    port: lane.addressOf('app').port,
  });
  expect((await get('x?a=1', { query: { b: 'é' } })).body.url).toBe('/x?a=1&b=%C3%A9');
  expect((await get(`http://localhost:${port}/x`)).body.port).toBe(port);
  await expect(get(mock.url)).rejects.toThrow('does not lead to a service of this lane');
  await expect(get('/redirect', { query: { to: mock.url }, followRedirects: true })).rejects.toThrow('not requested');
  await expect(lane.scenario((scenario) => scenario.http('app').get(url))).rejects.toThrow('does not lead to "app"');
});

test('follows redirects as a browser does', async () => {
  const follow = async (code, to) => {
    const options = { query: { code, to }, text: 'x', headers: { authorization: 'secret' }, followRedirects: true };
    const { method, body, headers } = (await send('POST', '/redirect', options)).body;
    return [method, body, headers['content-type'], headers.authorization, headers.cookie];
  };
  expect(await follow(303, '/echo')).toEqual(['GET', '', undefined, 'secret', 'hop=1']);
  expect(await follow(308, lane.addressOf('rpc').url)).toEqual(['POST', 'x', expect.any(String), undefined, 'hop=1']);
});

test('keeps cookies by path and expiry, for one actor and one scenario', async () => {
  const cookieOf = async (actor, path) => (await actor.http().get(path)).body.headers.cookie;
  await lane.scenario(async (scenario) => {
    const ana = scenario.actor('Ana');
    await ana.http().get('/cookie', { query: { set: ['a=1; Secure', 'b=2; Path=/admin', 'c=3'] } });
    await ana.http().get('/cookie', { query: { set: 'c=; Max-Age=0' } });
    expect(await cookieOf(ana, '/echo')).toBe('a=1');
    expect(await cookieOf(ana, '/admin/x')).toBe('b=2; a=1');
    expect(await cookieOf(scenario.actor('Bo'), '/echo')).toBeUndefined();
    await expect(ana.http().setCookie('a', '1; Path=/x')).rejects.toThrow('cannot be set as a cookie');
  });
  expect(await lane.scenario((scenario) => cookieOf(scenario.actor('Ana'), '/echo'))).toBeUndefined();
});

test("reaches an IPv4 listener as localhost, under the URL's path and with its password unrecorded", async () => {
  const server = createServer(handle);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const remote = await startLane(`services: { app: { url: "http://u:p%40ss@localhost:${server.address().port}/v1" } }`);
  await remote.scenario(async (scenario) => {
    const { body } = await scenario.http().get('/echo');
    expect([body.url, body.headers.authorization]).toEqual(['/v1/echo', `Basic ${btoa('u:p@ss')}`]);
    expect(scenario.events[0].url).not.toContain('p%40ss');
  });
});
