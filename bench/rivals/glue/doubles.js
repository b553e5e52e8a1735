// The mocks and the broker, as one writes them by hand.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { loadPackageDefinition, Server, ServerCredentials } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { Aedes } from 'aedes';

const PROTO = fileURLToPath(new URL('../../service/pricing.proto', import.meta.url));

export const stubs = {};
export const received = { payments: [], pricing: [], 'order.placed': [] };

async function listen(server, host) {
  await once(server.listen(0, host), 'listening');
  return server.address().port;
}

/** Returns the service's variables for them. */
export async function startDoubles(host) {
  const payments = createServer(async (request, response) => {
    received.payments.push({ call: `${request.method} ${request.url}`, body: await json(request) });
    response.writeHead(stubs.payments.status, { 'content-type': 'application/json' }).end(stubs.payments.body);
  });

  const pricing = new Server();
  pricing.addService(loadPackageDefinition(loadSync(PROTO)).shop.Pricing.service, {
    quote(call, reply) {
      received.pricing.push({ call: call.getPath().slice(1), body: call.request });
      reply(null, stubs.pricing);
    },
  });
  const bind = promisify(pricing.bindAsync.bind(pricing));

  const broker = await Aedes.createBroker();
  broker.on('publish', ({ topic, payload }) => received[topic]?.push(JSON.parse(payload)));

  return {
    PAYMENTS_URL: `http://${host}:${await listen(payments, host)}`,
    PRICING_ADDRESS: `${host}:${await bind(`${host}:0`, ServerCredentials.createInsecure())}`,
    BROKER_URL: `mqtt://${host}:${await listen(createTcpServer({ noDelay: true }, broker.handle), host)}`,
  };
}
