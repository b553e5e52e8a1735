import { isDuplicate, query } from './database.js';
import { Refusal, readText } from './refusal.js';

/** @typedef {{ id: number, name: string, token: string }} Account */

/** @param {Record<string, unknown>} body @returns {Promise<Account | undefined>} */
export async function signUpPassenger({ name, email, card }) {
  const values = [readText(name, 'name'), readText(email, 'email'), readText(card, 'card')];
  try {
    /** @type {Account[]} */
    const rows = await query(
      'INSERT INTO passengers (name, email, card) VALUES ($1, $2, $3) RETURNING id, name, token',
      values,
    );
    return rows[0];
  } catch (error) {
    throw isDuplicate(error) ? new Refusal(409, 'that email address has an account') : error;
  }
}

/** @param {Record<string, unknown>} body @returns {Promise<Account | undefined>} */
export async function signUpDriver({ name }) {
  /** @type {Account[]} */
  const rows = await query('INSERT INTO drivers (name) VALUES ($1) RETURNING id, name, token', [
    readText(name, 'name'),
  ]);
  return rows[0];
}

/** @param {'passengers' | 'drivers'} table @param {string | undefined} authorization @returns {Promise<number>} */
export async function authenticate(table, authorization) {
  /** @type {{ id: number }[]} */
  const [account] = await query(`SELECT id FROM ${table} WHERE token = $1`, [authorization?.replace(/^Bearer /, '')]);
  if (!account) throw new Refusal(401, 'sign in first');
  return account.id;
}
