import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { Lane } from 'coldframe';
import { afterAll, describe, expect, it } from 'vitest';
import { Project } from '../../support/project.ts';

const SERVICE = readFileSync(new URL('service.js', import.meta.url), 'utf8');
const TENANT = '3f2c8a1e-7b4d-4c6a-9e15-0d8b7a6c5e41';

const SCHEMA = `
  create table notes (id uuid primary key, text text, at timestamptz, tenant uuid);
  create table audit (note uuid);
  create table starts (instance uuid);`;

const FEATURE = `
  Feature: Notes
    @write
    Scenario Outline: Writing a note
      When I send a POST request to "/" with:
        """
        { "text": "{{unique <text>}}" }
        """
      Then the response matches:
        """
        { "id": "{{any uuid as id}}", "text": "{{unique <text>}}", "isOwn": true }
        """
      And the table "audit" contains exactly:
        | note   |
        | {{id}} |
      And only the tables "notes, audit" changed
      When I send a GET request to "/{{id}}"
      Then the response matches:
        """
        { "id": "{{id}}" }
        """

      Examples:
        | text |
        | milk |
        | tea  |
        | tea  |

    @read
    Scenario: Reading a note
      Given the table "notes" has the rows:
        | id             | text  | at      |
        | {{uuid as id}} | bread | {{now}} |
      When I send a GET request to "/{{id}}"
      Then the response matches:
        """
        { "id": "{{id}}", "text": "bread" }
        """
      And the table "notes" has 2 rows`;

const config = (driver, stateful) => `
  timeouts: { wait: 3s, quiet: 20ms }
  databases:
    db: { type: postgres, migrations: schema.sql, fixtures: fixtures, snapshot: "\${SNAPSHOT}" }
  services:
    notes:
      command: [node, service.js]
      ports: { http: auto }
      stateful: ${stateful}
      environment: { PORT: "\${notes.port}", DATABASE_URL: "\${db.url}", DRIVER: ${driver} }`;

function suite(driver, stateful) {
  const files = {
    'environments/coldframe.yml': config(driver, stateful),
    'environments/no-server.yml': 'databases: { db: { binary: ./no-such-postgres } }',
    'environments/schema.sql': SCHEMA,
    'environments/fixtures/notes.yml': `- { id: ${TENANT}, text: old }`,
    'environments/service.js': SERVICE,
    'features/notes.feature': FEATURE,
  };
  const project = new Project(files).link('postgres');
  afterAll(() => project.remove());
  const run = async (mode, args = [], env = {}) => {
    const overlay = mode === 'replay' ? { COLDFRAME_ENV: 'no-server' } : {};
    return project.cucumber(args, { env: { SNAPSHOT: mode, ...overlay, ...env } });
  };
  const passes = async (...args) => {
    const { code, output } = await run(...args);
    expect(code, output).toBe(0);
  };
  /** Runs `body` with some files changed. */
  const changed = async (changes, body) => {
    project.write(changes);
    try {
      return await body();
    } finally {
      project.write(files);
    }
  };
  const folder = project.path('environments/snapshots/db/notes');
  const snapshots = () => readdirSync(folder).map((name) => `${folder}/${name}`);
  return { project, run, passes, changed, snapshots };
}

describe('a service that uses postgres.js', () => {
  const { passes, snapshots } = suite('postgres', false);

  it('is recorded in parallel, to a file for each scenario and example', async () => {
    await passes('record', ['--parallel', '2']);
    expect(snapshots()).toHaveLength(4);
  });

  it('replays with no server, in another order and with another pool', async () => {
    await passes('replay', ['--order', 'random:7'], { POOL: '1' });
  });
});

describe('a stateful service that uses pg', () => {
  const { project, run, passes, changed, snapshots } = suite('pg', true);

  it('is recorded by "auto", and replays with no server after lines have moved', async () => {
    await passes('auto');
    await changed({ 'features/notes.feature': `\n  # A new line.${FEATURE}` }, () => passes('replay'));
  });

  it('has only its missing snapshot recorded by "auto"', async () => {
    const [reading, , middle] = snapshots();
    const kept = readFileSync(reading, 'utf8');
    rmSync(middle);
    await passes('auto');
    expect(snapshots()).toContain(middle);
    expect(readFileSync(reading, 'utf8')).toBe(kept);
  });

  it('fails for another constant, and for another changed table', async () => {
    const changes = {
      'environments/service.js': SERVICE.replace(TENANT, TENANT.replace('3f', '4f')),
      'features/notes.feature': `${FEATURE}\n      And only the tables "notes" changed`,
    };
    const { code, output } = await changed(changes, () =>
      run('replay', ['features/notes.feature:24', 'features/notes.feature:29']),
    );
    expect(code).toBe(1);
    expect(output).toMatch(/\$4 = "4f2c8a1e.*The nearest recorded query:.*\$4 = "3f2c8a1e/s);
    expect(output).toContain('"notes" did not change');
  });

  it.each([
    ['migrations', { 'environments/schema.sql': `${SCHEMA} create index on audit (note);` }],
    ['fixtures', { 'environments/fixtures/notes.yml': '[]' }],
  ])('does not start after its %s have changed', async (what, changes) => {
    const start = () => Lane.start(project.laneOptions({ env: { SNAPSHOT: 'replay' } }));
    await expect(changed(changes, start)).rejects.toThrow(new RegExp(`The ${what} have changed.*"snapshot: record"`));
  });

  it('does not start when a write of its start-up is gone', async () => {
    const start = () => Lane.start(project.laneOptions({ env: { SNAPSHOT: 'replay' } }));
    const changes = {
      'environments/service.js': SERVICE.replace(/^await query.*$/m, ''),
      'environments/coldframe.yml': config('pg', true).replace('3s', '100ms'),
    };
    await expect(changed(changes, start)).rejects.toThrow(/never came:\s+insert into starts/);
  });
});
