// Runs in a small heap. Plays each kind of runaway against a lane, and prints how each ended.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createGzip } from 'node:zlib';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { Lane } from 'coldframe';
import mqtt from 'mqtt';

const KIB = Buffer.alloc(1024, 'x');
const MIB = Buffer.alloc(2 ** 20);

function pour(stream, chunk) {
  const more = () => {
    while (stream.write(chunk));
  };
  stream.on('drain', more).on('error', () => {});
  more();
}

// Members of a gzip file may follow each other, so this is 1 GiB in about 1 MiB.
const bomb = Buffer.concat(Array(1024).fill(Buffer.concat(await createGzip().end(MIB).toArray())));
const web = createServer(({ url }, response) => {
  if (url === '/endless') pour(response, MIB);
  else if (url === '/bomb') response.setHeader('content-encoding', 'gzip').end(bomb);
  else if (url === '/drip') response.write('x');
  else if (url === '/deep')
    response.setHeader('content-type', 'application/json').end('['.repeat(1e5) + ']'.repeat(1e5));
  else if (url !== '/silent') response.end();
}).listen(0, '127.0.0.1');
await once(web, 'listening');

/** A message whose first field is that many bytes. */
function note(size) {
  const length = [0, 7, 14, 21].map((shift) => ((size >> shift) & 127) | (shift < 21 ? 128 : 0));
  return Buffer.concat([Buffer.from([10, ...length]), Buffer.alloc(size, 'x')]);
}
const grpc = new Server();
const methods = {
  Small: (call) => pour(call, note(1)),
  Large: (call) => pour(call, note(2 ** 19)),
  Huge: (call) => call.write(note(2 ** 21)),
  Silent: () => {},
};
const same = (bytes) => bytes;
for (const [name, serve] of Object.entries(methods)) grpc.register(`/Flood/${name}`, serve, same, same, 'serverStream');
const grpcPort = await new Promise((resolve) =>
  grpc.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_, port) => resolve(port)),
);

const lane = await Lane.start({ env: { ...process.env, WEB: `${web.address().port}`, GRPC: `${grpcPort}` } });

async function flood(scenario, payload) {
  const client = await mqtt.connectAsync(lane.addressOf('events').url);
  try {
    while (!scenario.journal.signal.aborted) await client.publishAsync('flood', payload, { qos: 1 });
  } finally {
    await client.endAsync();
  }
}

const cases = {
  endless: (scenario) => scenario.http('web').get('/endless'),
  bomb: (scenario) => scenario.http('web').get('/bomb'),
  drip: (scenario) => scenario.http('web').get('/drip', { timeout: 100 }),
  silent: (scenario) => scenario.http('web').get('/silent', { timeout: 100 }),
  deep: async (scenario) => (await scenario.http('web').get('/deep')).expect('equals', []),
  manyInStream: (scenario) => scenario.grpc('rpc').call('Flood/Small', {}),
  largeStream: (scenario) => scenario.grpc('rpc').call('Flood/Large', {}),
  hugeInStream: (scenario) => scenario.grpc('rpc').call('Flood/Huge', {}),
  silentStream: async (scenario) => (await scenario.grpc('rpc').call('Flood/Silent', {}, { deadline: 100 })).status,
  manyMessages: (scenario) => flood(scenario, KIB),
  largeMessages: (scenario) => flood(scenario, MIB),
  hugeMessage: (scenario) => flood(scenario, Buffer.concat([MIB, KIB])),
  afterwards: async (scenario) => (await scenario.http('web').get('/')).status,
};
const endings = {};
for (const [name, play] of Object.entries(cases)) {
  endings[name] = await lane.scenario(play).catch((error) => error.message);
}
await lane.stop();
console.log(JSON.stringify(endings));
process.exit(0);
