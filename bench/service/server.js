// The stateless service that every contender tests. Without PRICING_ADDRESS and BROKER_URL it uses only HTTP and SQL.
import { createServer, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { credentials, loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import mqtt from 'mqtt';
import pg from 'pg';

const { PORT, DATABASE_URL, PAYMENTS_URL, PRICING_ADDRESS, BROKER_URL } = process.env;
const LIST_PRICE = 1250;

const pool = new pg.Pool({ connectionString: DATABASE_URL });
// A template restore cuts every session.
pool.on('error', () => {});

const { Pricing } = loadPackageDefinition(loadSync(fileURLToPath(new URL('pricing.proto', import.meta.url)))).shop;
const pricing = PRICING_ADDRESS && new Pricing(PRICING_ADDRESS, credentials.createInsecure());
const quote = pricing ? promisify(pricing.quote.bind(pricing)) : async () => ({ cents: LIST_PRICE });

const broker = BROKER_URL && (await mqtt.connectAsync(BROKER_URL));
if (broker) broker.stream.setNoDelay();

function charge(payment) {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json' } };
    request(`${PAYMENTS_URL}/charges`, options, (response) => resolve(json(response)))
      .on('error', reject)
      .end(JSON.stringify(payment));
  });
}

async function placeOrder({ reference, product, quantity }) {
  const { cents: total } = await quote({ product, quantity });
  const payment = await charge({ reference, amount: total });
  const { rows } = await pool.query(
    `with placed as (insert into orders (reference, total) values ($1, $2) returning id),
       line as (insert into order_lines (order_id, product, quantity) select id, $3, $4 from placed),
       paid as (insert into payments (order_id, charge) select id, $5 from placed)
     select id from placed`,
    [reference, total, product, quantity, payment.id],
  );
  if (broker) await broker.publishAsync('order.placed', JSON.stringify({ reference, total }), { qos: 1 });
  return { id: rows[0].id, total };
}

createServer(async (incoming, response) => {
  const answer = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  try {
    if (incoming.url === '/health') answer(200, {});
    else answer(201, await placeOrder(await json(incoming)));
  } catch (error) {
    answer(500, { error: error.message });
  }
}).listen(PORT, () => console.log('listening'));

// As a container's first process it has no default action for this.
process.on('SIGTERM', () => process.exit());
