// PostgreSQL and the service through Testcontainers.
import { fileURLToPath } from 'node:url';
import { PostgreSqlContainer } from '@testcontainers/postgresql';
import pg from 'pg';
import { GenericContainer, Wait } from 'testcontainers';
import { POSTGRES_SWITCHES } from '../bare.js';
import { system } from './steps.js';

const MIGRATIONS = fileURLToPath(new URL('../../service/migrations', import.meta.url));

export async function startContainers(doubles) {
  const postgres = await new PostgreSqlContainer('coldframe.test/postgres')
    .withCommand(['postgres', ...POSTGRES_SWITCHES])
    .withTmpFs({ '/var/lib/postgresql/data': 'rw' })
    .withCopyDirectoriesToContainer([{ source: MIGRATIONS, target: '/docker-entrypoint-initdb.d' }])
    .start();
  const inside = Object.assign(new URL(postgres.getConnectionUri()), {
    host: `${postgres.getIpAddress('bridge')}:5432`,
  });
  const service = await new GenericContainer('coldframe.test/orders')
    .withEnvironment({ ...doubles, PORT: '8080', DATABASE_URL: inside.href })
    .withExposedPorts(8080)
    .withWaitStrategy(Wait.forLogMessage('listening'))
    .start();
  system.url = `http://${service.getHost()}:${service.getMappedPort(8080)}`;
  system.database = new pg.Pool({ connectionString: postgres.getConnectionUri() });
  // A restore cuts every session.
  system.database.on('error', () => {});
  const stop = async () => {
    await system.database.end();
    await Promise.all([service.stop(), postgres.stop()]);
  };
  return { postgres, stop };
}
