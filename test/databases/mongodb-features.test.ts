import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { MONGOD, NEEDS, suiteLane, withSession } from './kinds.ts';

const MIGRATE = `
  import { MongoClient } from '${import.meta.resolve('mongodb')}';
  const client = new MongoClient(process.env.DATABASE_URL);
  const db = client.db();
  const rows = (name) => [1, 2, 3].map((n) => ({ n, name, at: new Date(n * 1000) }));
  await db.collection('strict').insertMany(rows('older than the rule'));
  await db.command({ collMod: 'strict', validator: { name: { $in: ['new'] } } });
  await db.createCollection('capped', { capped: true, size: 4096, max: 3 });
  await db.createCollection('series', { timeseries: { timeField: 'at', metaField: 'name' } });
  await db.createCollection('clustered', { clusteredIndex: { key: { _id: 1 }, unique: true } });
  for (const name of ['capped', 'series', 'clustered', 'plain']) await db.collection(name).insertMany(rows(name));
  await db.collection('plain').insertOne({ _id: 1, ranks: [new Map([['9', 'first'], ['1', 'second']])], link: { $ref: 'a', $id: { b: 1 } } });
  await db.collection('plain').createIndex({ name: 'text' });
  await db.createCollection('view', { viewOn: 'plain', pipeline: [{ $match: { n: 1 } }] });
  await client.close();`;

describeWith([NEEDS.mongodb], 'a MongoDB replica set with logins', () => {
  const shared = suiteLane(
    `type: mongodb, binary: ${MONGOD}, replica_set: true, auth: true, migrations: { command: [node, migrate.js] }`,
    { 'migrate.js': MIGRATE },
    'timeouts: { wait: 500ms, quiet: 10ms }',
  );
  const run = (body) =>
    shared.lane.scenario((scenario) => withSession('mongodb', shared.address, (db) => body(db, scenario.mongodb())));
  const bytesOf = async (db, name) =>
    (await db.collection(name).find({}, { raw: true }).toArray()).map((bytes) => Buffer.from(bytes).toString('latin1'));

  test('refuses a client with no login', () =>
    withSession('mongodb', { url: shared.address.url.replace(/\/\/.*@/, '//') }, (db) =>
      expect(db.collection('plain').findOne()).rejects.toThrow('requires authentication'),
    ));

  test.each([
    ['strict', (collection) => collection.deleteOne({ n: 1 })],
    ['capped', (collection) => collection.insertOne({ n: 4 })],
    ['clustered', (collection) => collection.updateOne({ n: 2 }, { $set: { n: 5 } })],
    ['plain', (collection) => collection.deleteMany({})],
  ])('restores the collection "%s" in place, byte for byte', async (name, write) => {
    const before = await run(async (db, handle) => {
      const bytes = await bytesOf(db, name);
      await write(db.collection(name));
      await handle.expectOnlyChanged([name]);
      return bytes;
    });
    await run(async (db, handle) => {
      expect(await bytesOf(db, name)).toEqual(before);
      await handle.collection('view').expectCount(1);
    });
    expect(shared.notices).toEqual([]);
  });

  test('restores a time series in place, and sees no change in that', async () => {
    await run(async (db, handle) => {
      await db.collection('series').insertOne({ name: 'series', at: new Date(9000) });
      await handle.expectOnlyChanged(['series']);
    });
    await run(async (_db, handle) => {
      await handle.collection('series').expectDocuments('contains exactly', [{ n: 1 }, { n: 2 }, { n: 3 }]);
      await handle.expectOnlyChanged([]);
    });
    expect(shared.notices).toEqual([]);
  });

  test("a step's document must suit the validator", () =>
    run((_db, handle) =>
      expect(handle.collection('strict').insert({ name: 'x' })).rejects.toThrow('failed validation'),
    ));

  test('a transaction that outlasts its scenario neither holds up the reset nor commits in the next', async () => {
    const client = new MongoClient(shared.address.url);
    onTestFinished(() => client.close());
    const session = client.startSession();
    await run(async (db) => {
      await db.collection('plain').updateOne({ n: 1 }, { $set: { name: 'changed' } });
      session.startTransaction();
      await client
        .db()
        .collection('plain')
        .updateOne({ n: 1 }, { $set: { name: 'late' } }, { session });
    });
    await run(async (_db, handle) => {
      await expect(session.commitTransaction()).rejects.toThrow('aborted');
      await handle.collection('view').expectDocuments('contains exactly', [{ name: 'plain' }]);
    });
    expect(shared.notices.splice(0)).toEqual([expect.stringContaining('left a transaction open')]);
  });

  test.each([
    ['a validator', { collMod: 'strict', validator: {} }],
    ['a view', { collMod: 'view', viewOn: 'plain', pipeline: [] }],
  ])('is recreated after %s has changed', async (_name, command) => {
    await run((db) => db.command(command));
    await run(async (db, handle) => {
      await expect(db.collection('strict').insertOne({})).rejects.toThrow('failed validation');
      await handle.collection('view').expectCount(1);
    });
    expect(shared.notices).toEqual([expect.stringContaining('changed the schema')]);
  });
});
