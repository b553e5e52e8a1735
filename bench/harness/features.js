// The one scenario that every contender runs, many times over.
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratchPath } from './scratch.js';

const SCENARIOS_IN_A_FILE = 20;

const docString = (value) => `\n      """\n      ${JSON.stringify(value)}\n      """`;
const oneRow = (row) =>
  [Object.keys(row), Object.values(row)].map((cells) => `\n      | ${cells.join(' | ')} |`).join('');

function steps(reference, { httpAndSqlOnly }) {
  const all = [
    `"pricing" answers "shop.Pricing/Quote" with:${docString({ cents: 1250 })}`,
    `"payments" answers POST "/charges" with status 201 and:${docString({ id: 'ch_1' })}`,
    `I send a POST request to "/orders" with:${docString({ reference, product: 'seeds', quantity: 2 })}`,
    'the response status is 201',
    `the response matches:${docString({ id: '{{any integer as orderId}}', total: 1250 })}`,
    `"pricing" received "shop.Pricing/Quote" matching:${docString({ product: 'seeds', quantity: 2 })}`,
    `"payments" received POST "/charges" matching:${docString({ reference, amount: 1250 })}`,
    `"order.placed" receives a message matching:${docString({ reference, total: 1250 })}`,
    `the table "orders" contains:${oneRow({ id: '{{orderId}}', reference, total: 1250 })}`,
    `the table "order_lines" contains:${oneRow({ order_id: '{{orderId}}', product: 'seeds', quantity: 2 })}`,
    `the table "payments" contains:${oneRow({ order_id: '{{orderId}}', charge: 'ch_1' })}`,
  ];
  return httpAndSqlOnly ? all.filter((step) => !/^"(pricing|order.placed)"/.test(step)) : all;
}

const KARATE_STEPS = [
  "def Database = Java.type('Database')",
  'Database.truncateAndReload()',
  'url ordersUrl',
  "path 'orders'",
  "request { reference: 'R', product: 'seeds', quantity: 2 }",
  'method post',
  'status 201',
  "match response contains { id: '#number', total: 1250 }",
  'def orderId = response.id',
  'url paymentsUrl',
  "path 'last-charge'",
  'method get',
  "match response contains { reference: 'R', amount: 1250 }",
  "match Database.row('select * from orders where id = ' + orderId) contains { reference: 'R', total: 1250 }",
  "match Database.row('select * from order_lines where order_id = ' + orderId) contains { product: 'seeds', quantity: 2 }",
  "match Database.row('select * from payments where order_id = ' + orderId) contains { charge: 'ch_1' }",
];

/** Returns a folder of feature files. The very first scenario has a tag. */
function write(count, stepsOf) {
  const folder = scratchPath('features');
  mkdirSync(folder);
  for (let n = 0; n < count; n++) {
    const lines = [
      ...(n % SCENARIOS_IN_A_FILE === 0 ? ['Feature: Orders'] : []),
      ...(n === 0 ? ['  @first'] : []),
      `  Scenario: Order ${n + 1}`,
      ...stepsOf(n).map((step) => `    * ${step}`),
    ];
    appendFileSync(join(folder, `orders-${Math.floor(n / SCENARIOS_IN_A_FILE)}.feature`), `${lines.join('\n')}\n`);
  }
  return folder;
}

/** An order's reference is unique, so with the same one throughout, a reset that did not happen fails the run. */
export function feature(count, { resets = true, httpAndSqlOnly = false } = {}) {
  return write(count, (n) => steps(resets ? 'R' : `R${n}`, { httpAndSqlOnly }));
}

export function karateFeature(count) {
  return write(count, () => KARATE_STEPS);
}
