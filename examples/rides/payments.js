import { randomUUID } from 'node:crypto';
import { terms } from './pricing.js';
import { required } from './settings.js';

const BASE_URL = required('PAYMENTS_URL');
const ATTEMPTS = 3;

/**
 * Retries under one idempotency key, so that a lost answer cannot become a second charge.
 * @param {string} path @param {object} body
 * @returns {Promise<string | undefined>} The provider's id, or nothing if it refused or stayed down.
 */
async function post(path, body) {
  const headers = { 'content-type': 'application/json', 'idempotency-key': randomUUID() };
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      const signal = AbortSignal.timeout(2000);
      const response = await fetch(BASE_URL + path, { method: 'POST', headers, body: JSON.stringify(body), signal });
      const text = await response.text();
      if (response.ok) return JSON.parse(text).id;
      console.error(`payments answered ${response.status} to ${path}`);
      if (response.status < 500) break;
    } catch (error) {
      console.error(`payments did not answer ${path}: ${error}`);
    }
  }
  return undefined;
}

/** @param {string} card @param {number} amount @param {string} rideId @returns {Promise<string | undefined>} */
export function charge(card, amount, rideId) {
  return post('/charges', { card, amount, currency: terms.currency, reference: rideId });
}

/** @param {string} chargeId @param {number} amount @returns {Promise<string | undefined>} */
export function refund(chargeId, amount) {
  return post('/refunds', { charge: chargeId, amount });
}
