import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { Lane } from 'coldframe';
import { expect, onTestFinished, test } from 'vitest';
import { claimPort } from '../../src/network/port-claim.ts';
import { project } from '../support/project.ts';

const KIND = `
  import { defineResource, z } from 'coldframe';
  const diagnose = async ({ broken }) => { if (broken) throw new Error('Install the widget.'); return 'widget 2'; };
  export default defineResource({
    keys: { broken: z.boolean().default(false) },
    create: (options) => ({ start() { throw new Error('started'); }, stop() {}, diagnose: () => diagnose(options) }),
  });`;

async function ports() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const claim = await claimPort();
  onTestFinished(() => {
    server.close();
    claim.release();
  });
  return { taken: server.address().port, free: claim.port };
}

test('a sound project passes, and nothing is started', async () => {
  const { taken, free } = await ports();
  const made = project({
    'suite/main.yml': `
      resources: { widget: { type: ./kind.js } }
      services:
        app: { command: [node, app.js], port: ${free} }
        built: { command: ./server, prepare: [node, app.js] }
        other: { command: no-such-program }`,
    'suite/ci.yml': `services: { other: { command: null, url: "http://127.0.0.1:${taken}" } }`,
    'suite/app.js': `import fs from 'node:fs'; fs.writeFileSync('ran', '');`,
    'suite/kind.js': KIND,
  });
  const { code, stdout } = await made.coldframe(['doctor', '--config', 'suite/main.yml', '--env', 'ci']);
  expect(stdout).not.toMatch(/^(problem|warning)/m);
  for (const text of ['overlay "ci"', 'One copy of Cucumber', 'widget 2', 'which is free', 'accepts connections']) {
    expect(stdout).toContain(text);
  }
  expect([code, existsSync(made.path('suite/ran'))]).toEqual([0, false]);
});

test('every problem is told at once, with its place and cure', async () => {
  const { taken, free } = await ports();
  const made = project({
    'environments/coldframe.yml': `
      resources: { widget: { type: ./kind.js, broken: true } }
      services:
        a: { command: no-such-program }
        b: { command: node, working_dir: nowhere }
        c: { command: ./plain.txt }
        d: { command: node, prepare: no-such-compiler }
        e: { command: node, port: ${taken} }
        f: { command: node, port: ${taken} }
        g: { url: "http://ana:secret@127.0.0.1:${free}" }
        h: { command: [node, gone.js] }`,
    'environments/plain.txt': 'text',
    'environments/kind.js': KIND,
  });
  const { code, stdout } = await made.coldframe(['doctor']);
  for (const pattern of [
    /^problem +Resource "widget" \(environments\/coldframe.yml:1\): Install the widget/m,
    /^problem +Service "a" \(environments\/coldframe.yml:3\): .*"no-such-program" was not found.*Install it/m,
    /^problem +Service "b" .*nowhere does not exist. Check "working_dir"/m,
    /^problem +Service "c" .*chmod \+x/m,
    /^problem +Service "d" .*"no-such-compiler" was not found/m,
    /^problem +Service "e" .*which is taken/m,
    /^problem +Service "f" .*so does "e"/m,
    /^problem +Service "g" .*connection refused. Start it/m,
    /^warning +Service "h" .*no gone.js/m,
    /^8 problems found/m,
  ]) {
    expect(stdout).toMatch(pattern);
  }
  expect(stdout).not.toContain('secret');
  expect(code).toBe(1);
});

test('what a run would do without is no problem', async () => {
  const { taken, free } = await ports();
  const made = project({
    'environments/coldframe.yml': `
      databases: { db: { type: postgres, url: "postgres://u@127.0.0.1:${free}/x", optional: true, ready: { timeout: 50ms } } }`,
    'environments/staging.yml': `
      remote: true
      mocks: { pay: { type: http, port: ${taken} } }
      databases: { db: { optional: false } }
      services:
        app: { url: "http://127.0.0.1:${taken}" }
        worker: { command: no-such-program, port: ${taken} }`,
  });
  const [local, remote] = await Promise.all(
    [[], ['--env', 'staging']].map((flags) => made.coldframe(['doctor', ...flags])),
  );
  expect(local.stdout).toMatch(/its scenarios are skipped[\s\S]*No problems/);
  expect(remote.stdout).toMatch(/"app" at .* accepts connections[\s\S]*No problems/);
});

test('a wrong configuration does not hide a second or missing Cucumber', async () => {
  const made = project({ 'environments/coldframe.yml': 'services: { a: { comand: x } }' });
  rmSync(made.path('node_modules/@cucumber'));
  expect((await made.coldframe(['doctor'])).stdout).toMatch(/^problem +Cucumber is not installed.*npm install/m);
  made.write({ 'node_modules/@cucumber/cucumber/package.json': '{ "version": "12.9.0" }' });
  const { code, stdout } = await made.coldframe(['doctor']);
  expect(code).toBe(1);
  expect(stdout).toContain('Did you mean "command"?');
  expect(stdout).toContain('npm dedupe');
});

test("an HTTP mock's files and an SMTP mock's packages are checked", async () => {
  const made = project({
    'environments/coldframe.yml': `
      mocks:
        a: { type: http, handlers: gone.ts }
        b: { type: http, openapi: gone.yml }
        c: { type: smtp }`,
  });
  const { code, stdout } = await made.coldframe(['doctor']);
  expect(stdout).toMatch(/^problem +Mock "a".*gone\.ts does not exist/m);
  expect(stdout).toMatch(/^problem +Mock "b".*gone\.yml/m);
  expect(stdout).toMatch(/^ok +Mock "c": smtp-server and postal-mime are installed/m);
  expect(code).toBe(1);
});

test("a service's broken proto shows before any call", async () => {
  const made = project({
    'environments/coldframe.yml': `services: { app: { command: [node, -e, 'setInterval(() => {}, 1000)'], proto: app.proto } }`,
    'environments/app.proto': 'syntax = "proto3"; message A { Nope n = 1; }',
  });
  expect((await made.coldframe(['doctor'])).stdout).toMatch(/^problem.*app\.proto:1: unknown type "Nope"/m);
  await expect(Lane.start(made.laneOptions())).rejects.toThrow(/proto files of "app".*unknown type "Nope"/);
});
