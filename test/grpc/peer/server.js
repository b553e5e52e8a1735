// A plain grpc-js service. REFLECTION is v1, v1alpha or refused; CERT and KEY turn on TLS.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';

const { PORT, REFLECTION, CERT, KEY } = process.env;
const load = (name) => loadSync(fileURLToPath(new URL(name, import.meta.url)), { longs: String, keepCase: true });
const lab = load('lab.proto');
const server = new grpc.Server({ 'grpc.max_receive_message_length': -1 });
const field = (number, bytes) => Buffer.concat([Buffer.from([number * 8 + 2, bytes.length]), Buffer.from(bytes)]);
let polls = 0;
let healthChecks = 0;

function notFound() {
  const metadata = new grpc.Metadata();
  const detail = [field(1, 'type.googleapis.com/google.rpc.ErrorInfo'), field(2, field(1, 'GONE'))];
  metadata.set('grpc-status-details-bin', field(3, Buffer.concat(detail)));
  return { code: grpc.status.NOT_FOUND, details: 'no note ñ', metadata };
}

server.addService(lab['lab.v1.Lab'], {
  Echo(call, done) {
    const { text } = call.request;
    if (text === 'hang') return;
    if (text === 'missing') return done(notFound());
    if (text === 'poll') return ++polls % 3 ? done(notFound()) : done(null, { count: polls });
    if (text === 'health') return done(null, { count: healthChecks });
    const [initial, trailers] = [new grpc.Metadata(), new grpc.Metadata()];
    initial.set('x-seen', call.metadata.get('x-user')[0] ?? 'nobody');
    trailers.set('x-bytes', call.metadata.get('x-key-bin')[0]?.toString('hex') ?? 'none');
    trailers.set('x-back-bin', Buffer.from([255, 0]));
    call.sendMetadata(initial);
    done(null, call.request, trailers);
  },
  Count(call) {
    const { count = 0, text } = call.request;
    for (let at = 1; at <= count; at++) call.write({ count: at });
    if (text === 'fail') call.emit('error', { code: grpc.status.ABORTED, details: 'cut short' });
    else if (text !== 'endless') call.end();
  },
  Sum(call, done) {
    let count = 0;
    call.on('data', (note) => {
      count += note.count;
    });
    call.on('end', () => done(null, { count }));
  },
  Chat(call) {
    call.on('data', ({ text }) => call.write({ text: text.toUpperCase() })).on('end', () => call.end());
  },
});

server.addService(load('health.proto')['grpc.health.v1.Health'], {
  Check: ({ request }, done) => done(null, { status: request.service !== 'sick' && ++healthChecks > 2 ? 1 : 2 }),
});

if (REFLECTION === 'refused') {
  const refusal = field(7, Buffer.concat([Buffer.from([8, grpc.status.PERMISSION_DENIED]), field(2, 'staff only')]));
  const refuse = (call) => call.on('data', () => call.write(refusal)).on('end', () => call.end());
  const asIs = (bytes) => bytes;
  server.register('/grpc.reflection.v1.ServerReflection/ServerReflectionInfo', refuse, asIs, asIs, 'bidi');
} else if (REFLECTION) {
  new ReflectionService(lab).addToServer(server);
  server.unregister(`/grpc.reflection.${REFLECTION === 'v1' ? 'v1alpha' : 'v1'}.ServerReflection/ServerReflectionInfo`);
}

const credentials = CERT
  ? grpc.ServerCredentials.createSsl(null, [{ cert_chain: readFileSync(CERT), private_key: readFileSync(KEY) }])
  : grpc.ServerCredentials.createInsecure();
server.bindAsync(`127.0.0.1:${PORT}`, credentials, (error) => {
  if (error) throw error;
});
