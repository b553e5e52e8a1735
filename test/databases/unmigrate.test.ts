import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { databaseProject, MONGOD, NEEDS, withLane } from './kinds.ts';

const sql = { keys: 'migrations: schema.sql', file: 'schema.sql', table: (name) => `create table ${name} (id int);` };
const inMongo = (call) => `
  const client = new (require('mongodb').MongoClient)(process.env.DATABASE_URL);
  client.db().${call}.finally(() => client.close());`;

for (const [type, { keys, file, table, user }] of Object.entries({
  postgres: { ...sql, user: 'create role reader;' },
  mysql: { ...sql, user: 'create user reader;' },
  mongodb: {
    keys: `binary: ${MONGOD}, migrations: { command: [node, schema.cjs] }`,
    file: 'schema.cjs',
    table: (name) => inMongo(`createCollection('${name}')`),
    user: inMongo(`command({ createUser: 'reader', pwd: 'x', roles: [] })`),
  },
})) {
  describeWith([NEEDS[type]], type, () => {
    test('is migrated anew on its server, until a migration leaves something outside its database', async () => {
      const project = databaseProject(`type: ${type}, ${keys}`, { [file]: table('early') }).link('mongodb');
      await withLane(project, async (lane) => {
        const database = lane.resource('db');
        const { url } = lane.addressOf('db');
        for (const [migration, tables] of [
          [table('late'), ['late']],
          [user, []],
        ]) {
          project.write({ [`environments/${file}`]: migration });
          expect(await database.unmigrate()).toBe(true);
          await database.start();
          expect((await database.store.tables()).map(({ name }) => name)).toEqual(tables);
        }
        expect([lane.addressOf('db').url, await database.unmigrate()]).toEqual([url, false]);
      });
    });
  });
}
