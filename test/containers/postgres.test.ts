import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SQL_SERVICE, sqlService, through } from '../databases/support.ts';
import { needs } from '../support/needs.ts';
import { startLane } from '../support/project.ts';
import { describeOnEngine } from './support.ts';

describeOnEngine('PostgreSQL from an image', ['postgres'], () => {
  test('is migrated once it answers over TCP, and is reset under a running service', async () => {
    const notices = [];
    const lane = await startLane(
      `databases:\n  db: { type: postgres, image: coldframe.test/postgres, migrations: schema.sql }\nservices:\n  ${sqlService('app')}`,
      { 'schema.sql': 'create table notes (id serial primary key)', 'service.js': SQL_SERVICE },
      { onNotice: (text) => notices.push(text) },
    );
    const insert = () =>
      lane.scenario(() =>
        through(lane, 'app', "insert into notes default values returning id, current_setting('fsync') as fsync"),
      );
    const first = await insert();
    expect(first.rows).toEqual([{ id: 1, fsync: 'off' }]);
    expect(await insert()).toEqual(first);
    expect(notices).toEqual([]);
  });

  test('a login of its own is refused, with the cure', async () => {
    const db = '{ type: postgres, image: coldframe.test/postgres, environment: { POSTGRES_USER: app } }';
    await expect(startLane(`databases: { db: ${db} }`)).rejects.toThrow(/POSTGRES_USER is set by Coldframe.*db\.url/);
  });
});

const fromCompose = () =>
  test("gets the lane's login, and leaves the user's data folder alone", async () => {
    const lane = await startLane(
      'compose: { files: compose.yml }\ndatabases: { db: { type: postgres, compose: postgres } }',
      {
        'data/theirs': '',
        'compose.yml': `
          services:
            postgres:
              image: coldframe.test/postgres
              environment: { POSTGRES_USER: app, POSTGRES_PASSWORD: secret }
              volumes: ['./data:/coldframe']`,
      },
    );
    expect(readdirSync(join(lane.config.directory, 'data'))).toEqual(['theirs']);
  });

describeOnEngine('PostgreSQL from a Compose file', ['postgres'], fromCompose, [needs.program('docker-compose')]);
