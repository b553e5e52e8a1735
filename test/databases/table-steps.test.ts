import { afterAll, beforeAll, expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';

const SCHEMA = `
  create schema billing;
  create table drivers (id int generated always as identity primary key, name text not null, token uuid not null unique);
  create table rides (id serial primary key, driver_id int references drivers, status text default 'new');
  create table billing.invoices (id bigint primary key, total numeric);
  create domain cents as int;
  create type mood as enum ('calm', 'busy');
  create table things (code text, bytes bytea, numbers int[], doc jsonb, at timestamptz, plain timestamp, ok boolean,
    price cents, moods mood[], padded char(5), twice int generated always as (price * 2) stored);`;

const sql = (text) => `When I run the SQL:\n"""\n${text}\n"""`;

const PASSING = {
  'default rows and ids': `
    Given the table "drivers" has the rows:
      | id | name |
      | 7  | Bo   |
      | 8  | Cy   |
    And the table "drivers" on "db" has the rows:
      """
      [{}]
      """
    Then the table "drivers" contains exactly:
      | id | name    | token        |
      | 9  | Someone | {{any uuid}} |
      | 8  | Cy      | {{any}}      |
      | 7  | Bo      | {{any}}      |
      | 1  | Ana     | {{any}}      |
    And no table changed`,
  'cells by column type': `
    Given the table "things" has the rows:
      | code     | bytes  | numbers | doc                    | at                               | plain                     | ok  | price | moods    | padded |
      | 20240131 | 0xAB12 | [7, 8]  | [7, 8]                 | 2024-01-31 10:00:00.123456+01:00 | 2024-01-31T10:00:00+01:00 | yes | 5     | ["calm"] | ab     |
      | 0xAB12   |        | {1,2}   | {"n": "{{unique Bo}}"} | {{now}}                          | {{null}}                  |     |       |          |        |
    Then the table "things" contains exactly:
      | code     | bytes    | numbers | doc                    | at                          | plain            | ok   | twice | moods    | padded |
      | 20240131 | 0xab12   | [7, 8]  | [7, 8]                 | 2024-01-31T09:00:00.123456Z | 2024-01-31 09:00 | true | 10.0  | ["calm"] | ab     |
      | 0xAB12   | {{null}} | [1, 2]  | {"n": "{{unique Bo}}"} | {{any timestamp}}           |                  |      |       |          |        |
    ${sql("select length(bytes), jsonb_typeof(doc), numbers from things where code = '20240131'")}
    Then the response equals:
      """
      [{ "length": 2, "jsonb_typeof": "array", "numbers": [7, 8] }]
      """`,
  'long ids are captured intact': `
    ${sql('insert into billing.invoices values (9007199254740993, 1.50)')}
    Then the table "billing.invoices" contains:
      """yaml
      - { id: {{any integer as id}}, total: 1.5 }
      """
    ${sql('select id::text from billing.invoices where id = {{id}}')}
    Then the response at "$[0].id" is "9007199254740993"
    And only the table "billing.invoices" changed`,
  'a named set': `
    Given the fixtures "busy" are loaded
    Then the table "public.rides" has 2 rows
    And the table "drivers" has 1 row`,
  'an update to the same value is no change': `${sql('update drivers set name = name')}\nThen no table changed`,
};

const FAILING = {
  'a neighbouring id': [
    `${sql('insert into billing.invoices values (9007199254740993)')}
     Then the table "billing.invoices" contains:\n| id |\n| 9007199254740992 |`,
    /9007199254740992[\s\S]*9007199254740993[\s\S]*Timeline[\s\S]*billing.invoices gained/,
  ],
  'the sixth digit of a time': [
    `${sql("insert into things (at) values ('2024-01-31 09:00:00.123456Z')")}
     Then the table "things" contains:\n| at |\n| 2024-01-31 09:00:00.123457 |`,
    /does not contain the expected rows/,
  ],
  'text is not compared as a number': [
    `Given the table "things" has the rows:\n| code |\n| 007 |\nThen the table "things" contains:\n| code |\n| 7 |`,
    /does not contain/,
  ],
  'empty text is not NULL': [
    `${sql('insert into things default values')}\nThen the table "things" contains:\n| code |\n| |`,
    /does not contain/,
  ],
  'a row left over': ['Then the table "drivers" contains exactly:\n| name |', /does not contain exactly[\s\S]*Ana/],
  'one row for two': ['Then the table "drivers" contains:\n| name |\n| Ana |\n| Ana |', /does not contain/],
  'no expected rows': ['Then the table "drivers" contains:\n| name |', /List some/],
  'a wrong count': ['Then the table "drivers" has 2 rows', /to have 2 rows, but it has 1/],
  'a misspelt table': ['Then the table "ridez" has 0 rows', /no table "ridez". Did you mean "rides"/],
  'a missing schema': ['Then the table "invoices" has 0 rows', /Did you mean "billing.invoices"/],
  'a misspelt column': ['Then the table "rides" contains exactly:\n| statos |', /Did you mean "status"/],
  'a misspelt column in a doc string': [
    'Then the table "rides" contains:\n"""\n{"statos": "{{absent}}"}\n"""',
    /Did you mean "status"/,
  ],
  'a misspelt set': ['Given the fixtures "bussy" are loaded', /Did you mean "busy"/],
  'a misspelt changed table': ['Then only the tables "ridez" changed', /Did you mean "rides"/],
  'a dangling key': ['Given the table "rides" has the rows:\n| driver_id |\n| 99 |', /Key \(driver_id\)=\(99\)/],
  'a generated column': ['Given the table "things" has the rows:\n| twice |\n| 2 |', /Row 1.*is generated/],
  'another table changed': [
    `${sql("update drivers set name = 'Eve'; insert into rides default values")}\nThen only the table "rides" changed`,
    /"drivers" changed:\s+drivers: .*Ana.* became .*Eve/,
  ],
  'a named table did not change': ['Then only the table "rides" changed', /"rides" did not change/],
  'a new table hides changes': [
    `${sql('create table extra as select 1')}\nThen no table changed`,
    /schema of "db" has changed/,
  ],
  'bad SQL': [sql('select nothing'), /column "nothing" does not exist/],
  'row changes explain any failure': [
    `${sql('insert into rides default values returning id')}\nThen the response at "$[0].id" is 2`,
    /rides gained \{"id":1,.*\n.*the response at/,
  ],
};

let project;
let results;
beforeAll(async () => {
  const all = [...Object.entries(PASSING), ...Object.entries(FAILING).map(([name, [steps]]) => [name, steps])];
  project = new Project({
    'environments/coldframe.yml': `
      timeouts: { wait: 100ms, quiet: 10ms }
      databases:
        db: { type: postgres, migrations: schema.sql, fixtures: fixtures }`,
    'environments/schema.sql': SCHEMA,
    'environments/fixtures/_defaults.yml': 'drivers: { name: Someone, token: "{{uuid}}" }',
    'environments/fixtures/drivers.yml': '- { id: 1, name: Ana }',
    'environments/fixtures/busy/rides.csv': 'driver_id,status\n1,open\n,open',
    'features/tables.feature': `Feature: Tables\n${all.map(([name, steps]) => `Scenario: ${name}\n${steps}\n`).join('')}`,
  });
  const { output } = await project.cucumber();
  expect(output).toContain(`${all.length} scenarios`);
  results = verdicts(project);
});
afterAll(() => project.remove());

test.each(Object.keys(PASSING))('passes: %s', (name) => {
  expect(results[name]).toEqual({ status: 'PASSED', message: '' });
});

test.each(Object.entries(FAILING))('fails: %s', (name, [, message]) => {
  expect(results[name].message).toMatch(message);
  expect(results[name].status).toBe('FAILED');
});

test('every check has failed in some scenario', () => {
  expect(unfailedChecks(project, 'databases')).toEqual([]);
});
