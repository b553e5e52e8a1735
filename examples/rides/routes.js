import { authenticate, signUpDriver, signUpPassenger } from './accounts.js';
import { reportPosition } from './dispatch.js';
import { logIn, sendLoginLink } from './login.js';
import { withdraw } from './positions.js';
import { readPoint, readText } from './refusal.js';
import { findRide, listRides } from './ride-store.js';
import { cancelRide, completeRide, payWithNewCard, refundRide, requestRide } from './rides.js';

/** @typedef {{ id: string, query: URLSearchParams, body: Record<string, unknown>, authorization?: string }} Request */
/** @typedef {{ status: number, body?: unknown, headers?: Record<string, string> }} Reply */
/** @typedef {(request: Request) => Promise<Reply>} Route */

/** @param {Request} request @returns {Promise<number>} */
const passenger = ({ authorization }) => authenticate('passengers', authorization);
/** @param {Request} request @returns {Promise<number>} */
const driver = ({ authorization }) => authenticate('drivers', authorization);

/** @param {(ride: import('./ride-store.js').Ride, body: Request['body']) => Promise<void>} act @returns {Route} */
function onOwnRide(act) {
  return async (request) => {
    const id = await passenger(request);
    await act(await findRide(request.id, (ride) => ride.passengerId === id), request.body);
    return { status: 200, body: await findRide(request.id) };
  };
}

/** @type {Record<string, Route>} */
export const routes = {
  'GET /health': async () => ({ status: 200, body: { version: process.env.VERSION ?? 'dev' } }),
  'POST /passengers': async ({ body }) => ({ status: 201, body: await signUpPassenger(body) }),
  'POST /drivers': async ({ body }) => ({ status: 201, body: await signUpDriver(body) }),
  'POST /login': async ({ body }) => {
    await sendLoginLink(body);
    return { status: 202 };
  },
  'GET /login': async ({ query }) => ({ status: 200, body: await logIn(query.get('token')) }),

  'PUT /driver/position': async (request) => {
    await reportPosition(await driver(request), readText(request.body.city, 'city'), readPoint(request.body.at, 'at'));
    return { status: 204 };
  },
  'DELETE /driver/position': async (request) => {
    withdraw(await driver(request));
    return { status: 204 };
  },
  'GET /driver/rides': async (request) => ({
    status: 200,
    body: { items: await listRides('driver_id', await driver(request), request.query.get('status')) },
  }),

  'POST /rides': async (request) => {
    const ride = await requestRide(await passenger(request), request.body);
    return { status: 201, body: ride, headers: { location: `/rides/${ride.id}` } };
  },
  'GET /rides': async (request) => ({
    status: 200,
    body: { items: await listRides('passenger_id', await passenger(request), request.query.get('status')) },
  }),
  'GET /rides/:id': onOwnRide(async () => {}),
  'POST /rides/:id/cancel': onOwnRide(cancelRide),
  'POST /rides/:id/pay': onOwnRide(payWithNewCard),
  'POST /rides/:id/refund': onOwnRide(refundRide),
  'POST /rides/:id/complete': async (request) => {
    const id = await driver(request);
    await completeRide(await findRide(request.id, (ride) => ride.driver?.id === id), id);
    return { status: 200, body: await findRide(request.id) };
  },
};
