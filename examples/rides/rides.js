import { isDuplicate, query } from './database.js';
import { reportPosition } from './dispatch.js';
import { publish } from './events.js';
import { charge, refund } from './payments.js';
import { kilometresBetween } from './positions.js';
import { quote, terms } from './pricing.js';
import { Refusal, readPoint, readText } from './refusal.js';
import { findRide, move, tryMove } from './ride-store.js';

/** @typedef {import('./ride-store.js').Ride} Ride */

/** @param {number} passengerId @param {Record<string, unknown>} body @returns {Promise<Ride>} */
export async function requestRide(passengerId, body) {
  const city = readText(body.city, 'city');
  const pickup = readPoint(body.pickup, 'pickup');
  const dropoff = readPoint(body.dropoff, 'dropoff');
  const fare = await quote(city, kilometresBetween(pickup, dropoff));
  /** @type {{ id: string }[]} */
  const inserted = await query(
    'INSERT INTO rides (passenger_id, city, pickup, dropoff, fare) VALUES ($1, $2, $3, $4, $5) RETURNING id',
    [passengerId, city, pickup, dropoff, fare],
  ).catch((error) => {
    throw isDuplicate(error) ? new Refusal(409, 'you have a ride already') : error;
  });
  const ride = await findRide(inserted[0]?.id ?? '');
  await publish('ride.requested', { rideId: ride.id, city, fare });
  return ride;
}

/** @param {Ride} ride @param {number} driverId @returns {Promise<void>} */
export async function completeRide(ride, driverId) {
  await move(ride, 'matched', 'completed');
  await publish('ride.completed', { rideId: ride.id, fare: ride.fare });
  await collectFare(ride);
  await reportPosition(driverId, ride.city, ride.dropoff);
}

/** @param {Ride} ride @param {Record<string, unknown>} body @returns {Promise<void>} */
export async function payWithNewCard(ride, body) {
  const card = readText(body.card, 'card');
  await move(ride, 'unpaid', 'completed');
  await query('UPDATE passengers SET card = $2 WHERE id = $1', [ride.passengerId, card]);
  if (!(await collectFare(ride))) throw new Refusal(402, 'the card was declined');
}

/** It costs a fee once a driver is on the way. @param {Ride} ride @returns {Promise<void>} */
export async function cancelRide(ride) {
  const isFree = await tryMove(ride.id, 'requested', 'cancelled');
  if (!isFree) {
    await move(ride, 'matched', 'cancelled');
    await chargePassenger(ride, 'cancellation', terms.cancellationFee);
  }
  await publish('ride.cancelled', { rideId: ride.id });
}

/** @param {Ride} ride @returns {Promise<void>} */
export async function refundRide(ride) {
  await move(ride, 'paid', 'refunded');
  /** @type {{ id: string }[]} */
  const [paid] = await query(`SELECT provider_id AS id FROM charges WHERE ride_id = $1 AND reason = 'fare'`, [ride.id]);
  const refundId = paid && (await refund(paid.id, ride.fare));
  if (refundId) return recordCharge(ride, 'refund', -ride.fare, refundId);
  await move(ride, 'refunded', 'paid');
  throw new Refusal(503, 'the refund did not go through');
}

/** @param {Ride} ride @returns {Promise<boolean>} */
async function collectFare(ride) {
  const isPaid = await chargePassenger(ride, 'fare', ride.fare);
  await move(ride, 'completed', isPaid ? 'paid' : 'unpaid');
  if (!isPaid) await publish('payment.failed', { rideId: ride.id });
  return isPaid;
}

/** @param {Ride} ride @param {string} reason @param {number} amount @returns {Promise<boolean>} */
async function chargePassenger(ride, reason, amount) {
  /** @type {{ card: string }[]} */
  const [passenger] = await query('SELECT card FROM passengers WHERE id = $1', [ride.passengerId]);
  const chargeId = passenger && (await charge(passenger.card, amount, ride.id));
  if (chargeId) await recordCharge(ride, reason, amount, chargeId);
  return Boolean(chargeId);
}

/** @param {Ride} ride @param {string} reason @param {number} amount @param {string} providerId @returns {Promise<void>} */
async function recordCharge(ride, reason, amount, providerId) {
  const values = [ride.id, reason, amount, providerId];
  await query('INSERT INTO charges (ride_id, reason, amount, provider_id) VALUES ($1, $2, $3, $4)', values);
}
