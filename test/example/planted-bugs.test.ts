import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { example } from '../support/example.ts';
import { verdicts } from '../support/verdicts.ts';

const BUGS = [
  {
    bug: 'a wrong field in a response',
    plant: ['ride-store.js', 'dropoff, fare, status', 'dropoff, fare / 100 AS fare, status'],
    tag: '@quote',
    evidence: [/\$\.fare.*1840.*18\b/s, /pricing.*"fare":1840/],
  },
  {
    bug: 'a missing event',
    plant: ['dispatch.js', "await publish('ride.matched', { rideId: ride.id, driverId });", ''],
    tag: '@nearest',
    evidence: [
      /Expected "ride.matched" to receive a message.*None came. Messages came on "ride.requested"/,
      /rides \| matched ride/,
    ],
  },
  {
    bug: 'a double charge',
    plant: [
      'rides.js',
      '  await collectFare(ride);',
      "  await chargePassenger(ride, 'fare', ride.fare);\n  await collectFare(ride);",
    ],
    tag: '@complete',
    evidence: [/POST \/charges.*exactly once.*happened 2 times/, /(rides → payments +POST \/charges.*){2}/s],
  },
  {
    bug: 'a wrong row',
    plant: ['rides.js', "'refund', -ride.fare", "'refund', ride.fare"],
    tag: '@refund',
    evidence: [/table "charges"/, /amount.*-1250.*[^-]1250/s],
  },
  {
    bug: 'a crash',
    plant: ['dispatch.js', 'withdraw(driverId);', 'setImmediate(() => nearest.car.reserve());'],
    tag: '@complete',
    evidence: [
      /Service "rides" exited with code 1/,
      /TypeError: Cannot read properties of undefined \(reading 'reserve'\)/,
      /dispatch\.js:\d+/,
    ],
  },
  {
    bug: 'a hang',
    plant: [
      'rides.js',
      "const isFree = await tryMove(ride.id, 'requested', 'cancelled');",
      "console.log('waiting for the lock');\n  const isFree = await new Promise(() => {});",
    ],
    tag: '@free-cancellation',
    evidence: [/POST .*\/cancel.*timed out after 5 s/, /rides \| waiting for the lock/, /curl .*\/cancel/],
  },
  {
    bug: 'the wrong driver',
    plant: ['dispatch.js', 'freeDrivers(city, ride.pickup);', 'freeDrivers(city, ride.pickup).reverse();'],
    tag: '@nearest',
    evidence: [/\$\.driverId.*4.*3/s, /Bruno ← rides +201 \{"id":3/],
  },
  {
    bug: 'a call to a path that the dependency does not have',
    plant: ['payments.js', "post('/refunds'", "post('/refund'"],
    tag: '@refund',
    evidence: [/POST \/refund\b/, /\/refunds/],
  },
  {
    bug: 'a wrong unit in a gRPC request',
    plant: ['pricing.js', 'kilometres * 1000', 'kilometres'],
    tag: '@booking',
    evidence: [/\$\.distanceMetres.*5000.*\b5\b/s],
  },
  {
    bug: 'a query that the schema refuses',
    plant: ['rides.js', 'INSERT INTO rides (passenger_id,', 'INSERT INTO rides (rider_id,'],
    tag: '@booking',
    evidence: [/500/, /rides \| error: column "rider_id" of relation "rides" does not exist/],
  },
];

test.each(BUGS)('the failure text points to $bug', async ({ plant: [file, before, after], tag, evidence }) => {
  const copy = example()
    .replace(`examples/rides/${file}`, before, after)
    .replace('environments/coldframe.yml', 'mocks:', 'timeouts: { wait: 2s, request: 5s }\nmocks:');
  const { code, stdout } = await copy.cucumber(['--tags', tag]);
  expect(code).toBe(1);
  const [{ status, message }] = Object.values(verdicts(copy));
  expect(status).toBe('FAILED');
  for (const clue of evidence) {
    expect(message).toMatch(clue);
    expect(stdout).toMatch(clue);
  }
  const rerun = /npx cucumber-js features\/\w+\.feature:\d+/;
  expect(message).toMatch(rerun);
  expect(readFileSync(copy.path('reports/junit.xml'), 'utf8')).toMatch(rerun);
});
