import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { callCommand, rerunCommand } from '../../src/report/commands.ts';
import { describeWith, needs } from '../support/needs.ts';
import { bytes, request, stored } from './events.ts';

const AWKWARD = `it's "$(echo ran)" \`echo ran\`; $HOME \\n %s é`;
const shell = (command) => promisify(execFile)('sh', ['-c', command], { env: { PATH: process.env.PATH } });

function commandFor(...events) {
  const journal = stored(events);
  return callCommand(journal.events[0], journal);
}

describeWith([needs.program('curl')], 'a copied curl command', () => {
  let seen;
  const server = createServer(async (incoming, outgoing) => {
    seen = { method: incoming.method, url: incoming.url, headers: incoming.headers, body: await buffer(incoming) };
    outgoing.end();
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void server.close());

  test.each([
    ['POST', AWKWARD],
    ['POST', '@package.json'],
    ['PUT', `-two\nlines\r\n\t\x1b[2J${AWKWARD}\n`],
    ['PATCH', Buffer.from([0, 255, 39, 37, 92, 10, 49])],
    ['GET', 'a body'],
    ['HEAD', ''],
  ])('sends the same %s with %j', async (method, body) => {
    const path = "/a/../b?list[]={1,2}&q='$(id)'";
    const headers = { 'x-note': AWKWARD.slice(0, -2), 'x-empty': '' };
    const url = `http://127.0.0.1:${server.address().port}${path}`;
    const command = commandFor(request({ method, url, headers, body: bytes(body) }));
    expect(command).not.toMatch(/\p{Cc}/u);
    await shell(command);
    expect(seen).toMatchObject({ method, url: path, headers, body: Buffer.from(body) });
    expect(seen.headers).not.toHaveProperty('content-type');
  });
});

test('a body that was cut is never sent in part', () => {
  expect(commandFor(request({ method: 'POST', body: bytes('x'.repeat(200_000)) }))).toMatch(/@body-too-long-to-show$/);
});

test('grpcurl gets each message of a stream, the metadata and the .proto file as its arguments', async () => {
  const call = { from: 'I', to: 'app' };
  const sent = (text) => ({ kind: 'grpc-message', ...call, request: 1, direction: 'request', message: { text } });
  const opening = {
    kind: 'grpc-request',
    ...call,
    method: 'a.B/C',
    address: 'h:1',
    secure: false,
    metadata: { x: "'" },
  };
  const command = commandFor(opening, sent(AWKWARD), sent('\n'));
  const { stdout } = await shell(`grpcurl() { printf '%s\\n' "$@"; }; ${command}`);
  const data = `${JSON.stringify({ text: AWKWARD })} {"text":"\\n"}`;
  expect(stdout).toBe(`-plaintext\n-import-path\napi\n-proto\napp.proto\n-H\nx: '\n-d\n${data}\nh:1\na.B/C\n`);
});

test('the rerun command quotes its path', () => {
  expect(rerunCommand('my features/a.feature:3')).toBe("npx cucumber-js 'my features/a.feature:3'");
});
