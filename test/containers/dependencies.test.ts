import pg from 'pg';
import { expect, test } from 'vitest';
import { needs } from '../support/needs.ts';
import { startLane } from '../support/project.ts';
import { describeOnEngine, get, inside } from './support.ts';

const NODE = 'coldframe.test/node-packages';

describeOnEngine(
  'a container and what it depends on',
  ['node-packages', 'postgres'],
  () => {
    test('a service that dials its gRPC mock once, at start-up, finds it listening at every start', async () => {
      const config = `
      mocks:
        rates: { type: grpc, proto: app/rates.proto, handlers: rates.js }
      services:
        app:
          image: ${NODE}
          volumes: ['./app:/app:ro']
          command: [node, /app/main.cjs, '\${rates.address}']
          ports: [80]
          stateful: true`;
      const lane = await startLane(config, {
        'app/rates.proto':
          'syntax = "proto3"; message Rate { int32 cents = 1; } service Rates { rpc Get(Rate) returns (Rate); }',
        'rates.js': "export const handlers = { 'Rates/Get': () => ({ cents: 42 }) };",
        'app/main.cjs': `
        const grpc = require('@grpc/grpc-js');
        const { Rates } = grpc.loadPackageDefinition(require('@grpc/proto-loader').loadSync('/app/rates.proto'));
        new Rates(process.argv[2], grpc.credentials.createInsecure(), { 'grpc.enable_retries': 0 }).Get({}, (error, rate) => {
          if (error) throw error;
          require('http').createServer((_, response) => response.end(rate.cents + ' in ' + require('os').hostname())).listen(80);
        });`,
      });
      const ask = () => lane.scenario(() => get(lane.addressOf('app').url));
      const answers = [await ask(), await ask()];
      expect(answers).toEqual([expect.stringMatching(/^42 in /), expect.stringMatching(/^42 in /)]);
      expect(answers[0]).not.toBe(answers[1]);
    });

    test('it reaches a local database, and one whose image logs that it is ready and then restarts', async () => {
      const config = `
      databases:
        local: { type: postgres }
        boxed: { type: postgres, image: coldframe.test/postgres }
      services:
        app:
          image: coldframe.test/postgres
          command: [sleep, '999']
          stop_signal: SIGKILL
          environment: { LOCAL: '\${local.url}', BOXED: '\${boxed.url}' }`;
      const lane = await startLane(config);
      const serverAddress = (url) => inside(lane, 'app', `psql -Atc 'select host(inet_server_addr())' "${url}"`);
      expect(await serverAddress('$LOCAL')).toBe(lane.testerAddress);
      expect(lane.addressOf('boxed', 'container').address).toBe('boxed:5432');
      expect(await serverAddress('$BOXED')).toBe(lane.testerAddress.replace(/1$/, '2'));
    });

    test('a database can be a service of a Compose project', async () => {
      const config = `
      compose: { files: compose.yml }
      databases:
        db: { type: postgres, compose: store }`;
      const compose =
        'services: { store: { image: coldframe.test/postgres, environment: { POSTGRES_PASSWORD: theirs } } }';
      const lane = await startLane(config, { 'compose.yml': compose });
      const client = new pg.Client(lane.addressOf('db').url);
      await client.connect();
      const { rows } = await client.query('select inet_server_port() as port').finally(() => client.end());
      expect(rows).toEqual([{ port: 5432 }]);
    });
  },
  [needs.program('docker-compose')],
);
