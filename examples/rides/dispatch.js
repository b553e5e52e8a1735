import { query } from './database.js';
import { publish } from './events.js';
import { freeDrivers, place, withdraw } from './positions.js';
import { Refusal } from './refusal.js';

/** @typedef {import('./refusal.js').Point} Point */

/** @type {Map<string, Promise<unknown>>} */
const turns = new Map();

/**
 * One at a time in each city, so that two rides never get the same driver.
 * @param {string} city @param {() => Promise<void>} work @returns {Promise<void>}
 */
function inTurn(city, work) {
  const result = (turns.get(city) ?? Promise.resolve()).then(work);
  /** @type {Promise<unknown>} */
  const turn = result.catch(() => {}).then(() => turns.get(city) === turn && turns.delete(city));
  turns.set(city, turn);
  return result;
}

/** @param {string} city @returns {Promise<void>} */
async function matchWaitingRides(city) {
  /** @type {{ id: string, pickup: Point }[]} */
  const waiting = await query(
    `SELECT id, pickup FROM rides WHERE city = $1 AND status = 'requested' ORDER BY requested_at`,
    [city],
  );
  for (const ride of waiting) {
    const [nearest] = freeDrivers(city, ride.pickup);
    if (!nearest) return console.log(`no driver for ride ${ride.id}`);
    const { driverId } = nearest;
    const matched = await query(
      `UPDATE rides SET status = 'matched', driver_id = $2 WHERE id = $1 AND status = 'requested' RETURNING id`,
      [ride.id, driverId],
    );
    if (matched.length === 0) continue;
    withdraw(driverId);
    console.log(`matched ride ${ride.id} with driver ${driverId}`);
    await publish('ride.matched', { rideId: ride.id, driverId });
  }
}

/** @param {string} city @returns {Promise<void>} */
export function dispatch(city) {
  return inTurn(city, () => matchWaitingRides(city));
}

/**
 * A driver who has a passenger is not free, wherever they are.
 * @param {number} driverId @param {string} city @param {Point} at @returns {Promise<void>}
 */
export function reportPosition(driverId, city, at) {
  return inTurn(city, async () => {
    /** @type {{ busy: boolean }[]} */
    const [driver] = await query(
      `SELECT EXISTS (SELECT FROM rides WHERE driver_id = $1 AND status = 'matched') AS busy FROM drivers WHERE id = $1`,
      [driverId],
    );
    if (!driver) throw new Refusal(404, `no driver ${driverId}`);
    if (driver.busy) return;
    place(driverId, city, at);
    console.log(`driver ${driverId} is free in ${city}`);
    await matchWaitingRides(city);
  });
}
