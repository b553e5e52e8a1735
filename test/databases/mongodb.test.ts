import { readFileSync } from 'node:fs';
import { BSON } from 'mongodb';
import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { databaseProject, MONGOD, NEEDS, suiteLane, withLane, withSession } from './kinds.ts';
import { checkVerdicts } from './step-verdicts.ts';

const ID = '65ba0f1e2d3c4b5a69788796';
const FILES = {
  'fixtures/drivers.yml': `
    - { _id: { $oid: ${ID} }, name: Ana, since: { $date: 2024-01-31T10:00:00.250+01:00 }, big: 9007199254740993,
        small: { $numberLong: 5 }, whole: { $numberDouble: "2.0" }, part: 0.5, tags: [{ n: 1 }], bytes: { $binary: { base64: AP8=, subType: "00" } } }
    - { _id: 2, name: Bo }
    - { _id: 1, name: Cy }`,
  'fixtures/busy/all.yml': 'rides: [{ _id: 1 }]',
  'migrate.js': `
    import { MongoClient } from 'mongodb';
    const client = new MongoClient(process.env.DATABASE_URL);
    await client.db().collection('drivers').createIndex({ name: 1 }, { unique: true });
    await client.close();`,
};
const KEYS = `type: mongodb, binary: ${MONGOD}, fixtures: fixtures, collections: [charges]`;

describeWith([NEEDS.mongodb], 'MongoDB', () => {
  const migrate = FILES['migrate.js'].replace("'mongodb'", `'${import.meta.resolve('mongodb')}'`);
  const shared = suiteLane(`${KEYS}, migrations: { command: [node, migrate.js] }`, { ...FILES, 'migrate.js': migrate });
  const run = (body) =>
    shared.lane.scenario((scenario) => withSession('mongodb', shared.address, (db) => body(db, scenario.mongodb())));
  const stored = async (db) =>
    BSON.EJSON.serialize(await db.collection('drivers').find({}, { promoteValues: false }).toArray(), {
      relaxed: false,
    });

  test('stores the types that a fixture names, and restores them in their order, under the same index', async () => {
    const before = await run(stored);
    expect(before[0]).toMatchObject({
      _id: { $oid: ID },
      since: { $date: { $numberLong: String(Date.parse('2024-01-31T09:00:00.250Z')) } },
      big: { $numberLong: '9007199254740993' },
      small: { $numberLong: '5' },
      whole: { $numberDouble: '2.0' },
      tags: [{ n: { $numberInt: '1' } }],
    });
    await run(async (db, handle) => {
      await db.collection('drivers').deleteOne({ name: 'Ana' });
      await db.collection('drivers').updateOne({ _id: 1 }, { $set: { name: 'Ana' } });
      await db.collection('fresh').insertOne({});
      await handle.loadFixtures('busy');
      await handle.expectOnlyChanged(['drivers', 'fresh']);
      await expect(handle.expectOnlyChanged(['drivers'])).rejects.toThrow('fresh gained');
    });
    await run(async (db) => {
      expect(await stored(db)).toEqual(before);
      expect((await db.collections()).map(({ collectionName }) => collectionName).sort()).toEqual([
        'charges',
        'drivers',
        'rides',
      ]);
      await expect(db.collection('drivers').insertOne({ name: 'Bo' })).rejects.toThrow('duplicate key');
    });
    expect(shared.notices).toEqual([]);
  });

  test('adds all documents or none', () =>
    run(async (_db, handle) => {
      await expect(handle.collection('drivers').insert([{ name: 'Di' }, { _id: 2, name: 'Ed' }])).rejects.toThrow(
        'duplicate key',
      );
      expect((await handle.collection('drivers').documents()).map(({ name }) => name)).toEqual(['Cy', 'Bo', 'Ana']);
    }));

  test('waits for a collection that a service has yet to make', () =>
    run((db, handle) =>
      Promise.all([
        handle.collection('late').expectDocuments('contains', { n: 1 }, { within: 30_000 }),
        db.collection('late').insertOne({ n: 1 }),
      ]),
    ));

  test('dumps fixtures that load as the same types', async () => {
    const before = await run(stored);
    const { code, output } = await shared.project.coldframe([
      'fixtures',
      'dump',
      '--url',
      shared.address.url,
      '--out',
      'dumped',
    ]);
    expect(code, output).toBe(0);
    const files = { 'dumped/drivers.yml': readFileSync(shared.project.path('dumped/drivers.yml')) };
    const copy = databaseProject(`type: mongodb, url: "${shared.address.url}", fixtures: dumped`, files);
    expect(await withLane(copy, (lane) => withSession('mongodb', lane.addressOf('db'), stored))).toEqual(
      before.toReversed(),
    );
  });

  test.each([
    ['an index', (db) => db.collection('drivers').dropIndex('name_1')],
    ['a collection', (db) => db.collection('drivers').drop()],
  ])('is recreated after %s was dropped', async (_name, drop) => {
    await run(drop);
    await run((db) => expect(db.collection('drivers').insertOne({ name: 'Bo' })).rejects.toThrow('duplicate key'));
    expect(shared.notices).toEqual([expect.stringContaining('changed the schema')]);
  });

  test('asks mongodb-memory-server-core for a version, and says what to do when it has none', async () => {
    const project = databaseProject('type: mongodb, version: 8.0.4').write({
      'start.js': "import { Lane } from 'coldframe';\nawait (await Lane.start()).stop();",
    });
    const offline = {
      MONGOMS_RUNTIME_DOWNLOAD: 'false',
      MONGOMS_DOWNLOAD_DIR: project.folder,
      MONGOMS_SYSTEM_BINARY_VERSION_CHECK: 'false',
    };
    const start = (env) => project.spawn(['start.js'], { env: { ...offline, ...env } }).done;
    const [found, missing] = await Promise.all([start({ MONGOMS_SYSTEM_BINARY: MONGOD }), start({})]);
    project.remove();
    expect(found).toMatchObject({ code: 0 });
    expect(missing.output).toContain('Set MONGOMS_DOWNLOAD_MIRROR, or give a "binary"');
  });

  const doc = (step, json) => `${step}:\n"""\n${json}\n"""`;
  const steps = {
    'step-definitions/steps.ts': `
      import { When } from '@cucumber/cucumber';
      import { MongoClient } from 'mongodb';
      When('a service adds a charge', async function () {
        const client = new MongoClient(this.scenario.resource('db').endpoint('tester').url);
        await client.db().collection('charges').insertOne({}).finally(() => client.close());
      });`,
  };
  const project = () =>
    databaseProject(KEYS, FILES, 'timeouts: { wait: 300ms, quiet: 10ms }').link('mongodb').write(steps);
  checkVerdicts(project, {
    groups: ['mongodb'],
    passing: {
      types: doc(
        'Then the collection "drivers" contains',
        `[{ "_id": { "$oid": "${ID}" }, "since": { "$date": "2024-01-31T10:00:00.250+01:00" }, "small": { "$numberLong": "5" }, "big": 9007199254740993 }]`,
      ),
      table: `Given the collection "rides" has the documents:\n| fare | code | at | note |\n| 12 | "12" | {"$date": "{{now}}"} | {{unique a}} |
        ${doc('Then the collection "rides" contains exactly', '[{ "fare": 12, "code": "12", "at": { "$date": "{{any timestamp}}" } }]')}
        And the collection "rides" on "db" contains:\n| fare | note |\n| 12 | {{unique a}} |
        And the collection "rides" has 1 document\nAnd no collection changed`,
      set: 'Given the fixtures "busy" are loaded\nThen the collection "rides" has 1 document\nAnd the collection "charges" has 0 documents',
    },
    failing: {
      'text is no ObjectId': [
        doc('Then the collection "drivers" contains', `[{ "_id": "${ID}" }]`),
        'The collection "drivers" does not contain the expected documents',
      ],
      'one digit': [doc('Then the collection "drivers" contains', '[{ "big": 9007199254740992 }]'), '9007199254740993'],
      'more documents': [
        doc('Then the collection "drivers" contains exactly', '[{ "name": "Ana" }]'),
        'does not contain exactly',
      ],
      count: ['Then the collection "drivers" has 2 documents', 'to have 2 documents, but it has 3'],
      misspelt: [
        'Then the collection "driver" has 0 documents',
        'There is no collection "driver". Did you mean "drivers"?',
      ],
      changed: ['When a service adds a charge\nThen no collection changed', 'charges gained'],
      unchanged: ['Then only the collection "drivers" changed', '"drivers" did not change'],
      'bad date': [
        doc('Given the collection "rides" has the documents', '[{ "at": { "$date": "2024-02-30" } }]'),
        'is not valid Extended JSON',
      ],
      'bad type': [
        doc('Given the collection "rides" has the documents', '[{ "at": { "$dat": "2024-02-01" } }]'),
        '"$dat" is no type of Extended JSON',
      ],
    },
  });
});
