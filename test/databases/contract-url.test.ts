import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { databaseProject, KINDS, NEEDS, startSeeded, withLane, withSession } from './kinds.ts';

/** What each server holds, other than its own system data. */
const INVENTORY = {
  mysql: async (session) =>
    (await session.ask("show databases where `Database` like 'coldframe%'")).flatMap(Object.values),
  mongodb: async (db) => (await db.admin().listDatabases()).databases.map(({ name }) => name),
  redis: async (client) => (await client.info('keyspace')).match(/^db\d+:keys=\d+/gm),
};

const HOLD_A_LANE = `
  import { Lane } from 'coldframe';
  const lane = await Lane.start();
  const scenario = await lane.beginScenario();
  if (process.argv[2] === 'redis') await scenario.redis().key('left').set('over');
  console.log('holding');
  setInterval(() => {}, 1000);`;

for (const kind of KINDS.filter(({ type }) => type in INVENTORY)) {
  describeWith([NEEDS[kind.type]], `a server that the user has: ${kind.type}`, () => {
    // Another lane's server and data stand for the user's.
    const users = {};
    const asUser = (body) => withSession(kind.type, users.address, body);
    const inventory = () => asUser(INVENTORY[kind.type]);
    const onIt = (url = users.url) => `${kind.keys.replace(/ binary: .*?,/, '')}, url: "${url}"`;
    beforeAll(async () => {
      users.project = databaseProject(kind.keys, kind.files);
      users.lane = await startSeeded(kind, users.project);
      users.address = users.lane.addressOf('db');
      users.url = kind.type === 'redis' ? users.address.url.replace(/0$/, '1') : users.address.url;
      await asUser((session) => kind.change(session, 1, 'precious'));
      users.before = await inventory();
    });
    afterAll(async () => {
      // One test kills the server.
      await users.lane?.stop().catch(() => {});
      users.project.remove();
    });

    test('gets a database of its own, which is reset and then removed, and touches no other', async () => {
      const project = databaseProject(onIt(), kind.files);
      const lane = await startSeeded(kind, project);
      try {
        for (const text of ['first', 'second']) {
          await lane.scenario(() =>
            withSession(kind.type, lane.addressOf('db'), async (session) => {
              await kind.add(session, text);
              expect(await kind.all(session)).toEqual(['1 one', '2 two', `3 ${text}`]);
            }),
          );
        }
        expect(await inventory()).toHaveLength(users.before.length + 1);
      } finally {
        await lane.stop();
        project.remove();
      }
      expect(await inventory()).toEqual(users.before);
      expect(await asUser(kind.all)).toEqual(['1 precious', '2 two']);
    });

    test('is rid of that database after kill -9', async () => {
      const project = databaseProject(onIt(), kind.files).write({ 'hold.js': HOLD_A_LANE });
      const { child, streams, done } = project.spawn(['hold.js', kind.type]);
      try {
        await expect.poll(() => streams.output, { timeout: 60_000 }).toContain('holding');
        expect(await inventory()).toHaveLength(users.before.length + 1);
      } finally {
        child.kill('SIGKILL');
        // The janitor shares its standard error, so this waits for both.
        await done;
        project.remove();
      }
      expect(await inventory()).toEqual(users.before);
    });

    if (kind.type === 'mysql') {
      test('names the grant that a user lacks, and needs no other', async () => {
        const files = {
          ...kind.files,
          'schema.sql': `${kind.files['schema.sql']}; create trigger t before insert on notes for each row set new.text = 'fired'`,
        };
        const start = (body) =>
          withLane(databaseProject(onIt(`mysql://ana:p%40ss@${users.address.address}`), files), body);
        await asUser(({ ask }) => ask("create user ana identified by 'p@ss'"));
        const [grant] = /GRANT .*/.exec(await start(() => {}).catch((error) => error.message));
        await asUser(({ ask }) => ask(`${grant} to ana`));
        await start(async (lane) => {
          await lane.scenario((scenario) => scenario.database().query('delete from notes'));
          await lane.scenario((scenario) => kind.expect(scenario, 1, 'one'));
        });
      });
    }

    test('refuses a URL of another kind, and keys that only a server of ours can have', async () => {
      const start = (keys) => withLane(databaseProject(keys, kind.files), () => {});
      await expect(start(onIt('http://127.0.0.1:1'))).rejects.toThrow(`must look like ${kind.type}://`);
      await expect(start(`${onIt()}, binary: x`)).rejects.toThrow('cannot go together with "url"');
    });

    test('fails the scenario in which that server dies, and cannot start without it', async () => {
      const project = databaseProject(onIt(), kind.files);
      const lane = await startSeeded(kind, project);
      const doomed = lane.scenario(() => asUser(kind.crash));
      await expect(doomed).rejects.toThrow(/Database "db" could not be read \(\S+coldframe.yml:2\)/);
      await expect(lane.stop()).rejects.toThrow(/ECONNREFUSED/);
      project.remove();
      const impatient = databaseProject(`${onIt()}, ready: { timeout: 100ms }`, kind.files);
      const refusal = await withLane(impatient, () => {}).catch((error) => error.message);
      expect(refusal).toContain('Coldframe does not start what has a "url"');
      if (users.address.password) expect(refusal).not.toContain(users.address.password);
    });
  });
}
