import { describe, expect, test } from 'vitest';
import { CHAT, COUNT, ECHO, labService, PROTO, SUM, sharedLane } from './lab.ts';

const now = sharedLane({
  services: {
    files: labService('files', { proto: PROTO, ready: 'grpc', default: true }),
    v1: labService('v1', {}, { REFLECTION: 'v1' }),
    v1alpha: labService('v1alpha', {}, { REFLECTION: 'v1alpha' }),
    coy: labService('coy', {}, { REFLECTION: 'refused' }),
    mute: labService('mute'),
  },
});
const call = (...args) => now.scenario.grpc('files').call(...args);

describe.each(['files', 'v1', 'v1alpha'])('with the schema from %s', (service) => {
  test('all four kinds of call work', async () => {
    const client = now.scenario.grpc(service);
    const note = {
      mood: 'MOOD_CALM',
      writtenAt: '2030-01-01T00:00:00.000001Z',
      extra: { a: [1, null, 'b'] },
      tallyMarks: { x: 1 },
      rank: 0,
    };
    expect((await client.call(ECHO, { ...note, note_id: 9007199254740993n })).body).toEqual({
      ...note,
      noteId: '9007199254740993',
      text: '',
      count: 0,
    });
    expect((await client.call(COUNT, { count: 3 })).at('$[*].count')).toEqual([1, 2, 3]);
    expect((await client.call(SUM, [{ count: 2 }, { count: 5 }])).at('$.count')).toBe(7);
    expect((await client.call(CHAT, [{ text: 'a' }, { text: 'b' }])).at('$[*].text')).toEqual(['A', 'B']);
    expect(now.scenario.response.body).toHaveLength(2);
    expect((await client.call(COUNT)).body).toEqual([]);
  });

  test('a misspelt method or field is an error', async () => {
    const client = now.scenario.grpc(service);
    await expect(client.call('lab.v1.Lab/Ecko')).rejects.toThrow(`Did you mean "${ECHO}"?`);
    await expect(client.call(ECHO, { txt: '' })).rejects.toThrow('Did you mean "text"?');
  });
});

test('the readiness check waited for SERVING', async () => {
  expect((await call(ECHO, { text: 'health' })).at('$.count')).toBe(3);
});

test('a service with neither proto files nor reflection is told of both', async () => {
  await expect(now.scenario.grpc('mute').call(ECHO)).rejects.toThrow(/"mute" has no server reflection.*"proto"/);
});

test('with no name, the default among the services that have the method is called', async () => {
  await now.scenario.grpc().call(ECHO);
  expect(now.scenario.events.find(({ kind }) => kind === 'grpc-request').to).toBe('files');
  await expect(now.scenario.grpc().call('Echo')).rejects.toThrow(`Did you mean "${ECHO}"?`);
});

test("an actor's headers go as metadata, and metadata and trailers come back", async () => {
  const ana = now.scenario.actor('Ana');
  ana.setHeader('X-User', 'ana');
  ana.setHeader('x-key-bin', '/wE=');
  expect((await ana.grpc('files').call(ECHO)).headers).toMatchObject({
    'x-seen': 'ana',
    'x-bytes': 'ff01',
    'x-back-bin': '/wA=',
  });
  expect((await call(ECHO)).headers['x-seen']).toBe('nobody');
  await expect(call(ECHO, {}, { metadata: { 'x-key-bin': 'a b' } })).rejects.toThrow('base64');
  await expect(call(ECHO, {}, { metadata: { 'x-user': 'Zoë' } })).rejects.toThrow('printable ASCII');
});

test("an actor's HTTP/1 headers stay out of a call, and are refused as its own metadata", async () => {
  const ana = now.scenario.actor('Ana');
  for (const [name, value] of Object.entries({ Connection: 'close', 'Content-Length': '99' }))
    ana.setHeader(name, value);
  (await ana.grpc('files').call(ECHO)).expectStatus('OK');
  await expect(call(ECHO, {}, { metadata: { Connection: 'close' } })).rejects.toThrow('HTTP/2 forbids');
});

test('a server that refuses reflection is quoted', async () => {
  await expect(now.scenario.grpc('coy').call(ECHO)).rejects.toThrow('PERMISSION_DENIED staff only');
});

test('a failed call has a status, a message and details, and no body to compare', async () => {
  const response = await call(ECHO, { text: 'missing' });
  response.expectStatus('NOT_FOUND').expectStatus(5).expectStatusMessage('no note ñ');
  response.expectStatusDetails('contains', { '@type': 'google.rpc.ErrorInfo', reason: 'GONE' });
  expect(() => response.expectStatusDetails('contains', { '@type': 'google.rpc.ErrorInfo', reason: 'X' })).toThrow(
    'GONE',
  );
  expect(() => response.expectStatus('NOTFOUND')).toThrow('Did you mean "NOT_FOUND"?');
  expect(() => response.expect('matches', {})).toThrow(/NOT_FOUND.*no note ñ.*GONE/s);
  expect(() => response.expect('equals', '{{absent}}', { at: '$.rank' })).toThrow('NOT_FOUND');
});

test('the messages of a failed stream compare only once its status is expected', async () => {
  const response = await call(COUNT, { count: 200, text: 'fail' });
  expect(() => response.expect('contains', { count: 200 })).toThrow(/ABORTED.*cut short/s);
  response.expectStatus('ABORTED').expect('contains', { count: 200 });
});

test('a deadline ends a call', async () => {
  expect((await call(ECHO, { text: 'hang' }, { deadline: 30 })).status).toBe('DEADLINE_EXCEEDED');
});

test('an endless stream can be read in part', async () => {
  expect((await call(COUNT, { count: 9, text: 'endless' }, { first: 2 })).at('$[*].count')).toEqual([1, 2]);
});

test("a message may be larger than gRPC's usual 4 MB", async () => {
  expect((await call(ECHO, { text: 'x'.repeat(5e6) })).at('$.text')).toHaveLength(5e6);
});

test('a call of the wrong shape is refused', async () => {
  await expect(call(SUM, { count: 1 })).rejects.toThrow('write it as an array');
  await expect(call(SUM, [{}, { cont: 1 }])).rejects.toThrow('Message 2 of the stream');
  await expect(call(ECHO, [{}])).rejects.toThrow('is not an object');
  await expect(call(ECHO, {}, { first: 1 })).rejects.toThrow('answers with one message');
  await expect(call(ECHO, {}, { dedline: 1 })).rejects.toThrow('deadline');
});

test('a stopped service is UNAVAILABLE, and answers as soon as it is back', async () => {
  const client = now.scenario.grpc('v1');
  await client.call(ECHO);
  await now.scenario.service('v1').stop();
  expect((await client.call(ECHO)).status).toBe('UNAVAILABLE');
  await now.scenario.service('v1').start();
  expect((await client.call(ECHO)).status).toBe('OK');
});

test('calls are recorded', async () => {
  await call(CHAT, [{ text: 'a' }]);
  expect(now.scenario.events.filter(({ kind }) => kind.startsWith('grpc'))).toMatchObject([
    { kind: 'grpc-request', from: 'I', to: 'files', method: CHAT },
    { kind: 'grpc-message', direction: 'request', message: { text: 'a' } },
    { kind: 'grpc-message', direction: 'response', from: 'files', message: { text: 'A' } },
    { kind: 'grpc-response', status: 'OK' },
  ]);
});
