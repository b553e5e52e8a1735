import { existsSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { databaseProject, NEEDS, withLane } from './kinds.ts';

/** It migrates at its start, keeps the file open, and never waits for a lock. */
const SERVICE = `
  import http.server, json, os, sqlite3
  db = sqlite3.connect(os.environ['FILE'], isolation_level=None, timeout=0)
  db.execute('pragma journal_mode = ' + os.environ['MODE'])
  db.execute('create table if not exists notes (id integer primary key autoincrement, text text)')
  class Handler(http.server.BaseHTTPRequestHandler):
      def do_POST(self):
          db.execute("insert into notes (text) values ('new')")
          self.send_response(200)
          self.end_headers()
          self.wfile.write(json.dumps([os.getpid(), db.execute('select * from notes').fetchall()]).encode())
  http.server.HTTPServer(('127.0.0.1', int(os.environ['PORT'])), Handler).serve_forever()`;

describeWith([NEEDS.sqlite, needs.program('python3')], 'SQLite', () => {
  test.each(['wal', 'delete'])('is reset under a Python service that holds the file open in %s mode', (mode) => {
    const environment = `{ FILE: '\${db.path}', PORT: '\${app.port}', MODE: ${mode} }`;
    const service = `services:\n  app: { command: [python3, app.py], ports: { http: auto }, environment: ${environment} }`;
    const project = databaseProject(
      'type: sqlite, fixtures: rows',
      { 'app.py': SERVICE, 'rows/notes.yml': '[{ text: old }]' },
      service,
    );
    return withLane(project, async (lane) => {
      const post = () => lane.scenario(async () => (await fetch(lane.addressOf('app').url, { method: 'POST' })).json());
      const first = await post();
      expect(first[1]).toEqual([
        [1, 'old'],
        [2, 'new'],
      ]);
      for (let round = 0; round < 5; round++) expect(await post()).toEqual(first);
    });
  });

  test('makes and removes a file at a given path, and leaves one that is there', async () => {
    const project = databaseProject('type: sqlite, path: data/app.db', { 'data/app.db': 'precious' });
    const file = project.path('environments/data/app.db');
    const keep = { laneOptions: (options) => project.laneOptions(options), remove() {} };
    await expect(withLane(keep, () => {})).rejects.toThrow('must name a new file');
    expect(readFileSync(file, 'utf8')).toBe('precious');
    rmSync(file);
    await expect(withLane(keep, () => {}, { env: { CUCUMBER_TOTAL_WORKERS: '2' } })).rejects.toThrow(
      'every lane would use the same file',
    );
    await withLane(keep, (lane) => expect([lane.addressOf('db').path, existsSync(file)]).toEqual([file, true]));
    expect(existsSync(file)).toBe(false);
    project.remove();
  });

  test('resets and dumps a file with a table of an extension, which it does not load', () => {
    const script = `
      import os, sqlite3
      sqlite3.connect(os.environ['DATABASE_PATH']).executescript('''
        create table near_rows (id integer primary key);
        create view ranked as select distance(id) from near_rows;
        pragma writable_schema = on;
        insert into sqlite_master values ('table', 'near', 'near', 0, 'CREATE VIRTUAL TABLE near USING vec0(v)');''')`;
    const keys = 'type: sqlite, path: "a#b.db", migrations: { command: [python3, schema.py] }';
    const project = databaseProject(keys, { 'schema.py': script });
    return withLane(project, async (lane) => {
      await lane.scenario((scenario) => scenario.database().query('insert into near_rows values (1)'));
      await lane.scenario(async (scenario) => {
        await scenario.database().table('near_rows').expectCount(0);
        await expect(scenario.database().table('near').rows()).rejects.toThrow('no such module: vec0');
        await expect(scenario.database().table('ranked').expectCount(0)).rejects.toThrow('no such function: distance');
      });
      const dump = await project.coldframe(['fixtures', 'dump', '--url', lane.addressOf('db').url, '--out', 'dumped']);
      expect(dump).toMatchObject({ code: 0 });
    });
  });

  // A newer Node has a driver of its own.
  if (process.getBuiltinModule('node:sqlite')) return;

  test('gives the command that installs its driver', async () => {
    const project = databaseProject('type: sqlite');
    rmSync(project.path('node_modules/better-sqlite3'));
    expect((await project.coldframe(['doctor'])).output).toContain('npm install --save-dev better-sqlite3@12');
    await expect(withLane(project, () => {})).rejects.toThrow('npm install --save-dev better-sqlite3@12');
  });
});
