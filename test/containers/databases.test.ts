import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { databaseProject, KINDS, NEEDS, startSeeded, withSession } from '../databases/kinds.ts';
import { Project, ROOT } from '../support/project.ts';
import { describeOnEngine, inside } from './support.ts';

/** Stand-ins for the official images, with entrypoints that take the same commands and variables. */
const IMAGES = {
  redis: {
    paths: ['/usr/bin/redis-server', '/usr/bin/redis-cli'],
    entrypoint: 'cd /data && exec redis-server "$@"',
    client: ['redis-cli -u "$URL" get note:1', 'one'],
  },
  mysql: {
    paths: [
      '/usr/sbin/mariadbd',
      ...['mariadb', 'mariadb-install-db', 'my_print_defaults', 'resolveip'].map((name) => `/usr/bin/${name}`),
      ...['/usr/share/mysql', '/usr/share/mariadb'].filter((folder) => existsSync(folder)),
    ],
    entrypoint: `set -e; mkdir -p /run/mysqld
      mariadb-install-db --force --user=root --datadir=/var/lib/mysql --skip-test-db "$@" >/dev/null
      echo "grant all on *.* to root@'$MYSQL_ROOT_HOST' identified by '$MYSQL_ROOT_PASSWORD';" >/tmp/first.sql
      exec mariadbd --user=root --datadir=/var/lib/mysql --init-file=/tmp/first.sql "$@"`,
    client: ['mariadb -h "$HOST" -u root -p"$PASSWORD" -Ne "select text from notes where id = 1" "$DATABASE"', 'one'],
  },
};

for (const kind of KINDS.filter(({ type }) => type in IMAGES)) {
  const { paths, entrypoint, client } = IMAGES[kind.type];
  const image = `coldframe.test/${kind.type}`;
  const suite = () => {
    beforeAll(() => {
      const files = new Project({ 'entrypoint.sh': entrypoint });
      const change = ['--change', 'ENTRYPOINT ["sh", "/entrypoint.sh"]'];
      execFileSync(join(ROOT, '.ci/image-from-host'), [
        ...change,
        image,
        ...paths,
        `${files.path('entrypoint.sh')}=/entrypoint.sh`,
      ]);
      files.remove();
    });

    test('is reset, is reached by another container, and comes back after it died', async () => {
      const references = ['url', 'host', 'password', 'database'].map(
        (name) => `${name.toUpperCase()}: '\${db.${name}}'`,
      );
      const app = `{ image: ${image}, entrypoint: [sleep, '600'], environment: { ${references.join(', ')} } }`;
      const project = databaseProject(`${kind.keys}, image: ${image}`, kind.files, `services:\n  app: ${app}`);
      const lane = await startSeeded(kind, project);
      const round = () =>
        lane.scenario(async () => {
          expect(await inside(lane, 'app', client[0])).toBe(client[1]);
          await withSession(kind.type, lane.addressOf('db'), async (session) => {
            await kind.change(session, 1, 'changed');
            await kind.add(session, 'new');
            expect(await kind.all(session)).toEqual(['1 changed', '2 two', '3 new']);
          });
        });
      try {
        await round();
        await round();
        const shutDown = (session) =>
          (kind.type === 'redis' ? session.sendCommand(['SHUTDOWN']) : session.ask('shutdown')).catch(() => {});
        const doomed = lane.scenario(async ({ journal }) => {
          await withSession(kind.type, lane.addressOf('db'), shutDown);
          await expect.poll(() => journal.signal.aborted, { timeout: 60_000 }).toBe(true);
        });
        await expect(doomed).rejects.toThrow('Database "db" exited with code 0 when it should have kept running');
        await round();
      } finally {
        await lane.stop();
        project.remove();
      }
    });
  };
  describeOnEngine(`${kind.type} from an image`, ['busybox'], suite, [NEEDS[kind.type]]);
}
