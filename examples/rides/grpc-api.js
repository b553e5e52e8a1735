import { Server, status } from '@grpc/grpc-js';
import { reportPosition } from './dispatch.js';
import { freeDrivers } from './positions.js';
import { loadService } from './proto.js';
import { Refusal, readPoint } from './refusal.js';
import { findRide } from './ride-store.js';

/** @typedef {{ driverId: number, city: string, at: import('./refusal.js').Point }} Position */

/** @type {Record<number, status>} */
const CODES = { 400: status.INVALID_ARGUMENT, 404: status.NOT_FOUND, 503: status.UNAVAILABLE };

/** @param {unknown} error @returns {{ code: status, details: string }} */
function failure(error) {
  if (error instanceof Refusal)
    return { code: CODES[error.status] ?? status.FAILED_PRECONDITION, details: error.message };
  console.error(error);
  return { code: status.INTERNAL, details: 'something went wrong' };
}

/** @type {import('@grpc/grpc-js').handleUnaryCall<{ id: string }, object>} */
async function GetRide({ request }, reply) {
  try {
    const { id, city, status, fare, driver, requestedAt } = await findRide(request.id);
    const time = { seconds: Math.floor(requestedAt.getTime() / 1000), nanos: requestedAt.getMilliseconds() * 1e6 };
    reply(null, { id, city, fare, status: status.toUpperCase(), driverName: driver?.name, requestedAt: time });
  } catch (error) {
    reply(failure(error));
  }
}

/** @type {import('@grpc/grpc-js').handleServerStreamingCall<{ city: string, near: Position['at'] | null }, Position>} */
function ListFreeDrivers(call) {
  const { city, near } = call.request;
  for (const driver of freeDrivers(city, near ?? { x: 0, y: 0 })) call.write({ ...driver, city });
  call.end();
}

/** @type {import('@grpc/grpc-js').handleClientStreamingCall<Position, { accepted: number }>} */
async function ReportPositions(call, reply) {
  let accepted = 0;
  try {
    for await (const { driverId, city, at } of call.iterator({ destroyOnReturn: false })) {
      await reportPosition(driverId, city, readPoint(at, 'at'));
      accepted++;
    }
    reply(null, { accepted });
  } catch (error) {
    reply(failure(error));
  }
}

export const grpcServer = new Server();
grpcServer.addService(loadService('rides.proto', 'rides.v1.Rides'), { GetRide, ListFreeDrivers, ReportPositions });
