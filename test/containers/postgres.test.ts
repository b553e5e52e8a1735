import { expect, test } from 'vitest';
import { SQL_SERVICE, sqlService, through } from '../databases/support.ts';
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
});
