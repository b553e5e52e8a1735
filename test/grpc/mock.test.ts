import { once } from 'node:events';
import http2 from 'node:http2';
import { connect } from 'node:net';
import grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { expect, onTestFinished, test } from 'vitest';
import { startLane } from '../support/project.ts';
import { CHAT, COUNT, ECHO, PEER, PROTO, SUM, sharedLane } from './lab.ts';

const now = sharedLane(
  {
    timeouts: { quiet: '20ms' },
    mocks: {
      bare: { type: 'grpc', proto: PROTO },
      handled: { type: 'grpc', proto: PROTO, handlers: 'handlers.ts' },
      doctor: { type: 'grpc', proto: `${PEER}/health.proto` },
    },
  },
  {
    'environments/handlers.ts': `
      import { GrpcError, type GrpcHandlers } from 'coldframe';
      type Note = { text: string; count: number };
      let seen = 0;
      export const reset = () => { seen = 0; };
      export const handlers: GrpcHandlers = {
        '${ECHO}': ({ text }: Note, call) => {
          if (text === 'missing') throw new GrpcError('NOT_FOUND', 'no note', { details: [{ '@type': 'google.rpc.ErrorInfo', reason: 'GONE' }] });
          if (text === 'bug') throw new Error('out of cheese');
          if (text === 'typo') return { cont: 1 };
          if (text === 'nothing') return undefined;
          call.setTrailers({ 'x-seen': call.metadata['x-user'] ?? 'nobody' });
          return { text, count: ++seen, note_id: 9007199254740993n };
        },
        async *'${COUNT}'({ count }: Note) { for (let at = 1; count === 0 || at <= count; at++) yield { count: at }; },
        async '${SUM}'(notes: AsyncIterable<Note>) {
          let count = 0;
          for await (const note of notes) { if (note.text) return { text: 'early' }; count += note.count; }
          return { count };
        },
        async *'${CHAT}'(notes: AsyncIterable<Note>) { for await (const { text } of notes) yield { text: text.toUpperCase() }; },
      };`,
  },
);

const definitions = grpc.loadPackageDefinition(loadSync([PROTO, `${PEER}/health.proto`], { longs: String }));

/** A plain grpc-js client, as a service would have. */
function dial(mock, Client = definitions.lab.v1.Lab) {
  const { url } = now.scenario.resource(mock).endpoint('tester');
  const client = new Client(new URL(url).host, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  onTestFinished(() => client.close());
  return client;
}

function unary(client, request, headers = {}, method = 'Echo') {
  const metadata = grpc.Metadata.fromHttp2Headers(headers);
  return new Promise((resolve) => client[method](request, metadata, (error, response) => resolve(error ?? response)));
}

function upload(client, notes) {
  return new Promise((resolve) => {
    const call = client.Sum((error, response) => resolve(error ?? response));
    for (const note of notes) call.write(note);
    call.end();
  });
}

function drain(call) {
  const seen = [];
  call.on('data', (note) => seen.push(note)).on('error', ({ code }) => seen.push(grpc.status[code]));
  return new Promise((resolve) => call.on('end', () => resolve(seen)));
}

const mock = (name = 'bare') => now.scenario.grpcMock(name);
const fault = () =>
  now.scenario.end().then(
    () => 'none',
    ({ message }) => message,
  );

test('handlers answer all four kinds of call', async () => {
  const client = dial('handled');
  expect(await unary(client, { text: 'hi' })).toEqual({ text: 'hi', count: 1, noteId: '9007199254740993' });
  expect(await drain(client.Count({ count: 2 }))).toEqual([{ count: 1 }, { count: 2 }]);
  expect(await upload(client, [{ count: 2 }, { count: 3 }])).toEqual({ count: 5 });
  const chat = client.Chat();
  for (const text of ['a', 'b']) {
    chat.write({ text });
    expect(await once(chat, 'data')).toEqual([{ text: text.toUpperCase() }]);
  }
  expect(await drain(chat.end())).toEqual([]);
});

test("the module's reset() runs between scenarios, and stubs go", async () => {
  const client = dial('handled');
  await unary(client, {});
  mock('handled').answer(ECHO, { body: { count: 99 } });
  await now.next();
  expect(await unary(client, {})).toMatchObject({ count: 1 });
  expect(mock('handled').calls).toHaveLength(1);
});

test('a handler has metadata, trailers and status codes', async () => {
  const client = dial('handled');
  const [status] = await once(
    client.Echo({}, grpc.Metadata.fromHttp2Headers({ 'x-user': 'ana' }), () => {}),
    'status',
  );
  expect(status.metadata.get('x-seen')).toEqual(['ana']);
  const error = await unary(client, { text: 'missing' });
  expect(error).toMatchObject({ code: grpc.status.NOT_FOUND, details: 'no note' });
  expect(String(error.metadata.get('grpc-status-details-bin'))).toMatch(/google.rpc.ErrorInfo.*GONE/s);
});

test.each([
  ['bug', 'out of cheese'],
  ['typo', 'Did you mean "count"?'],
  ['nothing', 'It returned nothing'],
])('a faulty handler fails the scenario: %s', async (text, problem) => {
  expect(await unary(dial('handled'), { text })).toMatchObject({ code: grpc.status.INTERNAL });
  expect(await fault()).toContain(problem);
});

test('counted stubs answer first, then the newest plain one, then the handlers', async () => {
  mock('handled')
    .answer(ECHO, { body: { text: 'old' }, when: { matching: { count: 1 } } })
    .answer(ECHO, { body: { text: 'new' }, when: { matching: { count: 1 } } })
    .answer(ECHO, { status: 'UNAVAILABLE', statusMessage: 'down', times: 1 })
    .answer(ECHO, { body: { text: 'vip' }, when: { metadata: { 'X-User': 'ana' } } });
  const client = dial('handled');
  expect(await unary(client, { count: 1 })).toMatchObject({ code: grpc.status.UNAVAILABLE, details: 'down' });
  expect(await unary(client, { count: 1 })).toEqual({ text: 'new' });
  expect(await unary(client, {}, { 'x-user': 'ana' })).toEqual({ text: 'vip' });
  expect(await unary(client, { text: 'own' })).toMatchObject({ text: 'own' });
});

test('stubs answer streams, and claims see every message', async () => {
  mock()
    .answer(COUNT, { body: [{ count: 1 }, { count: 2 }], status: 'DATA_LOSS' })
    .answer(SUM, { body: { count: 1 } })
    .answer(SUM, { body: { count: 2 }, when: { matching: { text: 'b' } } })
    .answer(CHAT, { body: [{ text: 'hello' }] });
  const client = dial('bare');
  expect(await drain(client.Count({}))).toEqual([{ count: 1 }, { count: 2 }, 'DATA_LOSS']);
  expect(await upload(client, [{ text: 'a' }, { text: 'b' }])).toEqual({ count: 2 });
  expect(await upload(client, [])).toEqual({ count: 1 });
  const chat = client.Chat();
  expect(await once(chat, 'data')).toEqual([{ text: 'hello' }]);
  await drain(chat.end({ text: 'late' }));
  await mock().expectCall(CHAT, { matching: [{ text: 'late' }] });
  await mock().expectCall(SUM, { matching: { text: 'b' }, times: 1 });
  await expect(mock().expectCall(SUM, { matching: [{ text: 'b' }] }, { within: 1 })).rejects.toThrow('differs');
  await expect(mock().expectNoCall(SUM, { matching: { text: 'b' } })).rejects.toThrow('it happened once');
});

test('a claim on all messages of an open stream is overturned by one more', async () => {
  const chat = dial('handled')
    .Chat()
    .on('error', () => {});
  chat.write({ text: 'a' });
  await mock('handled').expectCall(CHAT, { matching: [{ text: 'a' }] });
  await drain(chat.end({ text: 'b' }));
  expect(await fault()).toContain('more messages');
});

test('an upload that is cut off is not taken for a finished one', async () => {
  mock().answer(SUM, { body: { count: 1 } });
  // By hand, since a grpc-js client finishes its stream before it cancels it.
  const { url } = now.scenario.resource('bare').endpoint('tester');
  const socket = connect(new URL(url).port, '127.0.0.1');
  const session = http2.connect(url, { createConnection: () => socket }).on('error', () => {});
  const call = session.request({ ':method': 'POST', ':path': `/${SUM}`, 'content-type': 'application/grpc' });
  call.on('error', () => {}).write(Buffer.alloc(5));
  await mock().expectCall(SUM, { matching: { count: 0 } });
  socket.destroy();
  const endings = () => now.scenario.events.filter(({ kind }) => kind === 'call-failed' || kind === 'grpc-response');
  await expect.poll(endings).toMatchObject([{ reason: 'the caller gave up' }]);
});

test("a caller's deadline ends a delayed stub, and a distant one does not", async () => {
  const client = dial('bare');
  const within = (time) =>
    new Promise((resolve) => client.Echo({}, { deadline: Date.now() + time }, (error) => resolve(error?.code ?? 0)));
  mock().answer(ECHO, { delay: 20 });
  expect(await within(30 * 86_400_000)).toBe(grpc.status.OK);
  mock().answer(ECHO, { delay: 3_600_000 });
  expect(await within(50)).toBe(grpc.status.DEADLINE_EXCEEDED);
});

test('an early answer to a client stream does not hang', async () => {
  const flood = Array(50).fill({ text: 'x'.repeat(100_000) });
  expect(await upload(dial('handled'), flood)).toEqual({ text: 'early' });
  mock().answer(SUM, { status: 'RESOURCE_EXHAUSTED' });
  expect(await upload(dial('bare'), flood)).toMatchObject({ code: grpc.status.RESOURCE_EXHAUSTED });
});

test('a stream may stay open across scenarios, and is not waited for', async () => {
  const chat = dial('handled').Chat();
  await once(
    chat
      .on('error', () => {})
      .resume()
      .write({ text: 'a' }) && chat,
    'data',
  );
  expect(await now.scenario.resource('handled').settle()).toBe(false);
  await now.next();
  await mock('handled').expectNoCall(CHAT);
  now.scenario.beginAction();
  chat.write({ text: 'b' });
  await mock('handled').expectCall(CHAT, { matching: [{ text: 'b' }] });
  chat.cancel();
});

test("a stub's stream ends with its scenario", async () => {
  mock().answer(COUNT, { body: [{}], delay: 600_000 });
  const seen = drain(dial('bare').Count({}));
  await mock().expectCall(COUNT);
  await now.next();
  expect(await seen).toEqual(['UNAVAILABLE']);
});

test('a unary call in flight finishes before the scenario ends', async () => {
  mock().answer(ECHO, { body: { text: 'slow' }, delay: 100 });
  const response = unary(dial('bare'), {});
  await mock().expectCall(ECHO);
  await now.scenario.end();
  expect(now.scenario.events.at(-1)).toMatchObject({ kind: 'grpc-response', status: 'OK' });
  expect(await response).toEqual({ text: 'slow' });
});

test('a caller who hangs up on an endless generator is no fault', async () => {
  const call = dial('handled')
    .Count({})
    .on('error', () => {});
  await once(call, 'data');
  call.cancel();
  await now.scenario.eventually(() => expect(now.scenario.events.at(-1).kind).toBe('call-failed'));
  expect(await fault()).toBe('none');
});

test('a call that nothing answers fails the scenario, beside the nearest stub', async () => {
  mock().answer(ECHO, { when: { matching: { text: 'a', count: 1 } } });
  expect(await unary(dial('bare'), { text: 'b', count: 1 })).toMatchObject({ code: grpc.status.UNIMPLEMENTED });
  expect(await fault()).toMatch(/no stub or handler answers.*nearest stub.*\$\.text/s);
});

test('so does a method that the proto lacks', async () => {
  expect(await unary(dial('doctor'), {})).toMatchObject({ code: grpc.status.UNIMPLEMENTED });
  expect(await fault()).toContain(`its proto has no method "${ECHO}"`);
});

test("health is answered, unless the user's proto declares it", async () => {
  const { Health } = definitions.grpc.health.v1;
  expect(await unary(dial('bare', Health), {}, {}, 'Check')).toEqual({ status: 1 });
  expect(await unary(dial('doctor', Health), {}, {}, 'Check')).toMatchObject({ code: grpc.status.UNIMPLEMENTED });
  expect(await fault()).toContain('no stub or handler');
});

test('mistakes in stubs and claims are errors at once', async () => {
  expect(() => mock().answer('lab.v1.Lab/Eko')).toThrow(`Did you mean "${ECHO}"?`);
  expect(() => mock().answer(ECHO, { body: { mood: 'CALM' } })).toThrow('Did you mean "MOOD_CALM"?');
  expect(() => mock().answer(ECHO, { text: 'a' })).toThrow('"text"');
  expect(() => mock().answer(ECHO, { status: 404 })).toThrow('no gRPC status');
  expect(() => mock().answer(ECHO, { status: 'ABORTED', body: {} })).toThrow('does not answer with a stream');
  expect(() => mock().answer(ECHO, { when: { matching: { txt: '' } } })).toThrow('Did you mean "text"?');
  expect(() => mock().answer(ECHO, { trailers: { connection: 'close' } })).toThrow('HTTP/2 forbids');
  await expect(mock().expectNoCall('lab.v1.Lab/Eko')).rejects.toThrow(`Did you mean "${ECHO}"?`);
  await expect(mock().expectNoCall(ECHO, { matching: { txt: '' } })).rejects.toThrow('Did you mean "text"?');
  await expect(mock().expectNoCall(SUM, { matching: [{ mood: 'CALM' }] })).rejects.toThrow('MOOD_CALM');
});

test('a handler for a misspelt method stops the start', async () => {
  const config = `mocks: { lab: { type: grpc, proto: ${PROTO}, handlers: h.js } }`;
  await expect(startLane(config, { 'h.js': `export default { 'lab.v1.Lab/Eko': () => ({}) };` })).rejects.toThrow(
    `Did you mean "${ECHO}"?`,
  );
});
