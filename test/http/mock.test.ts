import { gzipSync } from 'node:zlib';
import { Lane } from 'coldframe';
import { HttpResponse, http, passthrough } from 'msw';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project, project, startLane } from '../support/project.ts';

const suite = new Project({
  'environments/coldframe.yml': `
    timeouts: { wait: 100ms, quiet: 20ms }
    limits: { body_size: 64KiB }
    mocks: { pay: { type: http, handlers: [first.js, second.js] } }`,
  'environments/first.js': `
    import { http, HttpResponse } from 'msw';
    let count = 0;
    export const reset = () => { count = 0; };
    export const handlers = [
      http.post('/charges/:id', async ({ params, request }) => HttpResponse.json({ ...params, ...(await request.json()) })),
      http.get('/count', () => HttpResponse.text(String(++count))),
      http.get('/once', () => HttpResponse.text('first'), { once: true }),
      http.get('/steps', function* () { yield HttpResponse.text('one'); return HttpResponse.text('two'); }),
      http.get('/broken', () => { throw new Error('out of cheese'); }),
    ];`,
  'environments/second.js': `
    import { http, HttpResponse } from 'msw';
    export default [
      http.get('/once', () => HttpResponse.text('later')),
      http.get('https://pay.example/v1/me', () => HttpResponse.text('me')),
    ];`,
});
let lane;

beforeAll(async () => {
  lane = await Lane.start(suite.laneOptions());
});
afterAll(async () => {
  await lane?.stop();
  suite.remove();
});

const call = (path, init) => fetch(lane.addressOf('pay').url + path, init);
const text = async (path, init) => (await call(path, init)).text();
const post = (path, body, headers) => text(path, { method: 'POST', body, headers });
const withMock = (body) => lane.scenario((scenario) => body(scenario.httpMock('pay'), scenario));

test('handlers answer by a relative path or by the path of a full URL, and every scenario finds them new', async () => {
  for (const _ of [1, 2]) {
    await withMock(async () => {
      expect(await post('/charges/7', '{"a":1}')).toBe('{"id":"7","a":1}');
      const answers = [];
      for (const path of ['count', 'count', 'once', 'once', 'steps', 'steps', 'v1/me'])
        answers.push(await text(`/${path}`));
      expect(answers).toEqual(['1', '2', 'first', 'later', 'one', 'two', 'me']);
    });
  }
});

test("counted stubs answer first, then the newest plain one, then the scenario's handlers, for one scenario", async () => {
  const old = await withMock(async (mock) => {
    mock.use(http.get('/once', () => HttpResponse.text('used')));
    expect(await text('/once')).toBe('used');
    mock.answer('GET /once', { text: 'old' }).answer('GET /once', { text: 'a', times: 2 });
    mock.answer('GET /once', { text: 'new' }).answer('GET /once', { text: 'b', times: 1 });
    expect([await text('/once'), await text('/once'), await text('/once'), await text('/once')]).toEqual([
      'a',
      'a',
      'b',
      'new',
    ]);
    return mock;
  });
  await withMock(async (mock) => {
    expect(() => old.answer('GET /once')).toThrow('has ended');
    expect(mock.calls).toEqual([]);
    expect(await text('/once')).toBe('first');
  });
});

test.each([
  ['/a.b/:id/*', '/a.b/:id/*', '/aXb/1/2'],
  ['/a/{{any integer}}', '/a/12?x=1', '/a/12/b'],
  ['/café', '/caf%C3%A9', '/cafe'],
  ['/a?tag=x y', '/a?z=1&tag=w&tag=x+y', '/a?tag=w'],
  ['/a?tag=1&tag=2', '/a?tag=2&tag=3&tag=1', '/a?tag=1'],
  ['/a?page={{absent}}', '/a', '/a?page=1'],
  ['/a/{{matching ^b?c}}?d=1', '/a/c?d=1', '/a/c'],
  ['{{link}}', '/a?b=1&c=2', '/a'],
])('the route %s takes %s and not %s', (route, fitting, other) =>
  withMock(async (mock, { variables }) => {
    variables.set('link', '/a?b=1');
    mock.use(http.all('*', () => HttpResponse.text('no'))).answer(`GET ${route}`, { text: 'yes' });
    expect([await text(fitting), await text(other)]).toEqual(['yes', 'no']);
    await mock.expectCall(`GET ${route}`, { times: 1 });
  }),
);

test('matches JSON by exact digits, forms, multipart and compressed bodies, and captures', () =>
  withMock(async (mock, { variables }) => {
    mock.answer('POST /in/{{any}}');
    const form = new FormData();
    form.set('who', 'Zoë');
    form.set('scan', new File(['a\r\n--b'], 'a.txt', { type: 'text/plain' }));
    await post('/in/1', gzipSync('{"id":9007199254740993}'), { 'content-encoding': 'gzip' });
    await post('/in/2', new URLSearchParams({ a: 'x y' }));
    await post('/in/3', form);
    await mock.expectCall('POST /in/1', { matching: { id: 9007199254740993n } });
    await mock.expectNoCall('POST /in/1', { matching: { id: 9007199254740992n } });
    await mock.expectCall('POST /in/{{any integer as n}}', { matching: { a: '{{any as a}}' } });
    expect([variables.get('n'), variables.get('a')]).toEqual([2, 'x y']);
    expect(mock.calls[2].body).toEqual({
      who: 'Zoë',
      scan: { filename: 'a.txt', mediaType: 'text/plain', content: 'a\r\n--b' },
    });
  }));

test('sends repeated headers, and lets a header replace the type of the body', () =>
  withMock(async (mock) => {
    mock.answer('GET /a', { json: 1, headers: { 'Set-Cookie': ['a=1', 'b=2'], 'Content-Type': 'text/x' } });
    const { headers } = await call('/a');
    expect([headers.getSetCookie(), headers.get('content-type')]).toEqual([['a=1', 'b=2'], 'text/x']);
  }));

test('drops the connection for a stub or for HttpResponse.error()', () =>
  withMock(async (mock, { events }) => {
    mock.dropConnection('POST /a').use(http.post('/b', () => HttpResponse.error()));
    await expect(post('/a')).rejects.toThrow('fetch failed');
    await expect(post('/b')).rejects.toThrow('fetch failed');
    expect(events.filter(({ kind }) => kind === 'call-failed')).toHaveLength(2);
  }));

test.each([
  ['/cuont', 501, 'received GET /cuont, which nothing answers.\nThe nearest handler is GET /count.'],
  ['/stub?page=2', 501, 'The nearest stub, GET /stub?page=1, differs:\n  $.query.page: expected "1", got "2"'],
  ['/spent', 501, 'The nearest stub, GET /spent, is used up.'],
  ['/through', 501, 'which nothing answers'],
  ['/broken', 500, 'a handler threw on GET /broken:\n  Error: out of cheese'],
])('%s gets a %i and fails the scenario', async (path, status, message) => {
  let answer;
  const run = withMock(async (mock) => {
    mock.answer('GET /stub?page=1').answer('GET /spent', { times: 1 }).use(http.get('/through', passthrough));
    await call('/spent');
    answer = call(path);
    await answer;
  });
  await expect(run).rejects.toThrow(message);
  expect((await answer).status).toBe(status);
});

test('a request beyond the size limit fails the scenario', async () => {
  await expect(withMock(() => post('/a', 'x'.repeat(70_000)).catch(() => {}))).rejects.toThrow('limits.body_size');
});

test('the end of a scenario waits for a short delay', async () => {
  const scenario = await withMock(async (mock, scenario) => {
    mock.answer('GET /slow', { delay: 50 });
    void call('/slow');
    await mock.expectCall('GET /slow');
    return scenario;
  });
  expect(scenario.events.map(({ kind }) => kind)).toEqual(['http-request', 'http-response']);
});

test('a long delay holds nothing up, and what follows from its answer reaches neither scenario', async () => {
  let followUp;
  await withMock(async (mock) => {
    mock.answer('GET /slow', { delay: 3_600_000 }).answer('GET /next', { text: 'stubbed', delay: 3_600_000 });
    followUp = text('/slow').then(() => text('/next'));
    await mock.expectCall('GET /slow');
    await mock.expectNoCall('GET /next');
    await expect(mock.expectNoCall('GET /slow')).rejects.toThrow('never, but it happened once');
  });
  expect(await followUp).toBe('stubbed');
  await withMock((mock) => mock.expectNoCall('GET /next'));
});

test('a stream is passed on as it comes, and one that never ends is cut off with its scenario', async () => {
  const reader = await withMock(async (mock) => {
    const start = (controller) => controller.enqueue(Buffer.from('tick'));
    mock.use(http.get('/events', () => new HttpResponse(new ReadableStream({ start }))));
    const reader = (await call('/events')).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toBe('tick');
    return reader;
  });
  await expect(reader.read()).rejects.toThrow('terminated');
  await withMock((_, { events }) => expect(events).toEqual([]));
});

test.each([
  [(mock) => mock.expectNoCall('PSOT /a'), 'Did you mean "POST"?'],
  [(mock) => mock.expectNoCall('POST charges'), 'is no route'],
  [(mock) => mock.expectNoCall('POST /a/*'), '"*" is literal text'],
  [(mock) => mock.expectNoCall('POST /a/:id/b'), '":id" is literal text'],
  [(mock) => mock.expectNoCall('POST /a/{id}'), '"{id}" is literal text'],
  [(mock) => mock.expectNoCall('POST /a/{{idd}}'), 'Unknown variable "idd"'],
  [(mock) => mock.expectCall('POST /a', { body: {} }), 'Unknown option "body"'],
  [(mock) => mock.answer('GET /a', { status: 42 }), 'status 42'],
  [(mock) => mock.answer('GET /a', { status: 204, text: 'x' }), 'cannot have a body'],
  [(mock) => mock.answer('GET /a', { times: 0 }), 'at least once'],
  [(mock) => mock.withHeaders({ a: 'b' }), 'no answer to add headers to'],
  [(mock) => mock.use({}), 'takes msw request handlers'],
])('refuses misuse %#', async (misuse, message) => {
  await expect(withMock(misuse)).rejects.toThrow(message);
});

test('refuses a module without handlers, a taken port, and a fixed port with parallel lanes', async () => {
  const config = (keys) => `mocks: { pay: { type: http, ${keys} } }`;
  await expect(startLane(config('handlers: h.js'), { 'h.js': 'export const handler = [];' })).rejects.toThrow(
    'must export an array of msw request handlers',
  );
  const fixed = project({ 'environments/coldframe.yml': config(`port: ${lane.addressOf('pay').port}`) });
  await expect(Lane.start(fixed.laneOptions())).rejects.toThrow('the port is taken');
  await expect(Lane.open(fixed.laneOptions({ env: { CUCUMBER_TOTAL_WORKERS: '2' } }))).rejects.toThrow('--parallel');
});

test.each([false, true])('the first scenario finds handlers as later ones do (stateful: %s)', async (stateful) => {
  const own = await startLane(
    `
    mocks: { pay: { type: http, handlers: h.js } }
    services:
      app: { command: [node, app.js, "\${pay.url}"], ready: { log: up }, stateful: ${stateful} }`,
    {
      'h.js': `
        import { http } from 'msw';
        export default [http.get('/n', function* () { for (let n = 1; ; n++) yield new Response(String(n)); })];`,
      'app.js': "await fetch(process.argv[2] + '/n'); console.log('up'); setInterval(() => {}, 1000);",
    },
  );
  const next = () => own.scenario(async () => (await fetch(`${own.addressOf('pay').url}/n`)).text());
  expect([await next(), await next()]).toEqual(stateful ? ['2', '2'] : ['1', '1']);
});
