import { query } from './database.js';
import { Refusal } from './refusal.js';

/**
 * @typedef {object} Ride
 * @property {string} id
 * @property {number} passengerId
 * @property {{ id: number, name: string } | null} driver
 * @property {string} city
 * @property {import('./refusal.js').Point} pickup
 * @property {import('./refusal.js').Point} dropoff
 * @property {number} fare
 * @property {string} status
 * @property {Date} requestedAt
 */

const SELECT_RIDES = `
  SELECT id, passenger_id AS "passengerId", city, pickup, dropoff, fare, status, requested_at AS "requestedAt",
    (SELECT json_build_object('id', id, 'name', name) FROM drivers WHERE id = driver_id) AS driver
  FROM rides`;

/** Someone else's ride is as good as none. @param {string} id @param {(ride: Ride) => boolean} [isVisible] @returns {Promise<Ride>} */
export async function findRide(id, isVisible = () => true) {
  /** @type {Ride[]} */
  const [ride] = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id)
    ? await query(`${SELECT_RIDES} WHERE id = $1`, [id])
    : [];
  if (!ride || !isVisible(ride)) throw new Refusal(404, 'no such ride');
  return ride;
}

/** @param {'passenger_id' | 'driver_id'} column @param {number} id @param {string | null} status @returns {Promise<Ride[]>} */
export function listRides(column, id, status) {
  return query(`${SELECT_RIDES} WHERE ${column} = $1 AND status = coalesce($2, status) ORDER BY requested_at`, [
    id,
    status,
  ]);
}

/**
 * Of two requests at once, only one gets to move a ride on.
 * @param {string} id @param {string} from @param {string} to @returns {Promise<boolean>}
 */
export async function tryMove(id, from, to) {
  const moved = await query('UPDATE rides SET status = $3 WHERE id = $1 AND status = $2 RETURNING id', [id, from, to]);
  return moved.length > 0;
}

/** @param {Ride} ride @param {string} from @param {string} to @returns {Promise<void>} */
export async function move(ride, from, to) {
  if (!(await tryMove(ride.id, from, to))) throw new Refusal(409, `the ride is ${ride.status}`);
}
