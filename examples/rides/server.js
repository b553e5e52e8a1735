import { once } from 'node:events';
import { promisify } from 'node:util';
import { ServerCredentials } from '@grpc/grpc-js';
import { closeDatabase } from './database.js';
import { dispatch, reportPosition } from './dispatch.js';
import { closeEvents, consume } from './events.js';
import { grpcServer } from './grpc-api.js';
import { httpServer } from './http-api.js';
import { readPoint, readText } from './refusal.js';
import { required } from './settings.js';

const host = process.env.LISTEN_HOST ?? '127.0.0.1';

await consume('ride.requested', ({ city }) => dispatch(readText(city, 'city')));
await consume('driver.moved', ({ driverId, city, at }) =>
  reportPosition(Number(driverId), readText(city, 'city'), readPoint(at, 'at')),
);
await promisify(grpcServer.bindAsync).call(
  grpcServer,
  `${host}:${required('GRPC_PORT')}`,
  ServerCredentials.createInsecure(),
);

// Exiting by itself, and not by the signal, is what lets Node write coverage files.
process.once('SIGTERM', async () => {
  grpcServer.forceShutdown();
  await new Promise((closed) => httpServer.close(closed));
  await Promise.all([closeEvents(), closeDatabase()]);
  process.exit(0);
});

// Last, so that /health answers only when everything else does.
await once(httpServer.listen(Number(required('PORT')), host), 'listening');
console.log(`rides is listening on port ${process.env.PORT}`);
