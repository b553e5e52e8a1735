// The steps of the benchmark's feature, by hand. They do as little as makes each check real.
import assert from 'node:assert/strict';
import { Before, Given, setDefaultTimeout, Then, When } from '@cucumber/cucumber';
import axios from 'axios';
import { received, stubs } from './doubles.js';

/** Filled in by the hooks. */
export const system = { url: undefined, database: undefined };

setDefaultTimeout(120_000);

const holds = (expected) => (actual) => Object.entries(expected).every(([key, value]) => actual[key] === value);

Before(() => {
  for (const list of Object.values(received)) list.length = 0;
});

Given('"pricing" answers "shop.Pricing\\/Quote" with:', (body) => {
  stubs.pricing = JSON.parse(body);
});

Given('"payments" answers POST "\\/charges" with status {int} and:', (status, body) => {
  stubs.payments = { status, body };
});

When('I send a POST request to {string} with:', async function (path, body) {
  this.response = await axios.post(system.url + path, JSON.parse(body), { proxy: false, validateStatus: null });
});

Then('the response status is {int}', function (status) {
  assert.equal(this.response.status, status, this.response.data.error);
});

Then('the response matches:', function (body) {
  const { id, ...expected } = JSON.parse(body);
  assert.ok(holds(expected)(this.response.data) && Number.isInteger(this.response.data.id));
  this.orderId = this.response.data.id;
});

Then(/^"(\w+)" received (POST )?"(.+)" matching:$/, (mock, method, target, body) => {
  const calls = received[mock].filter(({ call }) => call === `${method ?? ''}${target}`);
  assert.ok(calls.map((call) => call.body).some(holds(JSON.parse(body))));
});

Then('{string} receives a message matching:', async (topic, body) => {
  const deadline = Date.now() + 5000;
  while (!received[topic].some(holds(JSON.parse(body)))) {
    assert.ok(Date.now() < deadline, 'No such message');
    await new Promise(setImmediate);
  }
});

Then('the table {string} contains:', async function (table, rows) {
  const [columns, cells] = rows.raw();
  const { rowCount } = await system.database.query(
    `select from ${table} where ${columns.map((name, index) => `${name} = $${index + 1}`).join(' and ')}`,
    cells.map((cell) => (cell === '{{orderId}}' ? this.orderId : cell)),
  );
  assert.ok(rowCount > 0);
});
