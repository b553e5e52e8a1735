import { expect, onTestFinished, test } from 'vitest';
import { claimPort } from '../../src/network/port-claim.ts';
import { KINDS, NEEDS, suiteLane, withSession } from '../databases/kinds.ts';
import { describeWith } from '../support/needs.ts';
import { project } from '../support/project.ts';

/** Keeps the command away from this machine's engine and temporary folder. */
const apart = (made) => ({ env: { DOCKER_HOST: `unix://${made.path('none.sock')}`, TMPDIR: made.path('tmp') } });

test('with no project and no engine, it says where it did not look', async () => {
  const made = project({ 'tmp/other': '' });
  const { code, stdout } = await made.coldframe(['clean'], apart(made));
  expect(stdout).toMatch(/Looked on no database server[\s\S]*Looked for no containers[\s\S]*Nothing to remove/);
  expect(code).toBe(0);
});

test('it fails when the configuration has containers and there is no engine', async () => {
  const made = project({ 'tmp/other': '', 'environments/coldframe.yml': 'services: { app: { image: app } }' });
  const { code, stderr } = await made.coldframe(['clean'], apart(made));
  expect(stderr).toContain('No Docker engine answered');
  expect(code).toBe(1);
});

test.each([
  [false, 1, 'stderr'],
  [true, 0, 'stdout'],
])('a server that does not answer is told; with optional: %s the code is %i', async (optional, code, stream) => {
  const { port, release } = await claimPort();
  onTestFinished(release);
  const db = `{ type: postgres, url: "postgres://u:p@127.0.0.1:${port}/d", optional: ${optional} }`;
  const made = project({ 'tmp/other': '', 'environments/coldframe.yml': `databases: { db: ${db} }` });
  expect(await made.coldframe(['clean'], apart(made))).toMatchObject({
    code,
    [stream]: expect.stringContaining('Could not look on the server of "db"'),
  });
});

const SERVERS = {
  mysql: {
    make: (session, name) => session.ask(`create database ${name}`),
    list: async (session) => (await session.ask('show databases')).map(({ Database }) => Database),
  },
  mongodb: {
    make: (db, name) => db.client.db(name).collection('notes').insertOne({}),
    list: async (db) => (await db.admin().listDatabases()).databases.map(({ name }) => name),
  },
};
for (const [type, { make, list }] of Object.entries(SERVERS)) {
  describeWith([NEEDS[type]], `on a ${type} server`, () => {
    // One lane's server stands in for the one that a user already has.
    const { keys, files } = KINDS.find((kind) => kind.type === type);
    const host = suiteLane(keys, files);

    test('it drops the database of a lane that is declared dead, and no other', async () => {
      const { url, database: live } = host.address;
      const [liveLane, deadLane] = [live.slice(-18, -6), '0123456789ab'];
      const [dead, lookalike] = [live.replace(liveLane, deadLane), `coldframe_${deadLane}000000`];
      const made = project({
        'tmp/other': '',
        'environments/coldframe.yml': `databases: { db: { type: ${type}, url: '${url}' } }`,
      });
      const clean = async (...flags) => (await made.coldframe(['clean', ...flags], apart(made))).output;
      await withSession(type, host.address, async (session) => {
        const ours = async () => (await list(session)).filter((name) => name.startsWith('coldframe_')).sort();
        for (const name of [dead, lookalike]) await make(session, name);
        expect(await clean()).toContain(`${dead} alone. If its run is dead, add --lane ${deadLane}.`);
        if (type === 'mysql') expect(await clean('--lane', liveLane)).toContain(`${live} alone: a session is using it`);
        expect(await ours()).toHaveLength(3);
        expect(await clean('--lane', deadLane)).toContain(`Removed database ${dead}`);
        expect(await ours()).toEqual([live, lookalike].sort());
      });
    });
  });
}

test('each server that cannot be searched is named, and none of a remote environment is tried', async () => {
  const made = project({
    'tmp/other': '',
    'environments/coldframe.yml': 'databases: { a: { type: mysql, url: none }, b: { type: mongodb, url: none } }',
    'environments/staging.yml': 'remote: true',
  });
  const { code, stderr } = await made.coldframe(['clean'], apart(made));
  expect(stderr).toMatch(/server of "a": its URL cannot be read[\s\S]*server of "b"/);
  expect([code, (await made.coldframe(['clean', '--env', 'staging'], apart(made))).code]).toEqual([1, 0]);
});
