import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Monitor } from '../../src/cli/up/monitor.ts';
import { Journal } from '../../src/journal/journal.ts';
import { isPortTaken } from '../../src/network/port-claim.ts';
import { project, ROOT } from '../support/project.ts';

const PATIENTLY = { timeout: 30_000 };
const FILES = {
  'environments/coldframe.yml': `
    mocks: { pay: { type: http } }
    services:
      my-app:
        command: [node, app.js]
        ports: { http: auto }
        ready: { log: port }
        environment: { PORT: "\${my-app.port}" }`,
  'environments/stuck.yml': 'services: { my-app: { ready: { log: never } } }',
  'environments/app.js': `
    import { createServer } from 'node:http';
    process.on('SIGTERM', () => { console.log('goodbye'); process.exit(0); });
    createServer((request, response) => {
      console.log('saw', request.url);
      response.end(() => request.url === '/crash' && process.exit(7));
    }).listen(process.env.PORT, '127.0.0.1', () => console.log('port', process.env.PORT));`,
};

function up(...args) {
  const made = project(FILES);
  const run = made.spawn([join(ROOT, 'dist/cli/main.js'), 'up', ...args]);
  onTestFinished(() => void run.child.kill('SIGKILL'));
  const sees = async (text) => {
    await expect.poll(() => run.streams.output.includes(text) || run.child.exitCode !== null, PATIENTLY).toBe(true);
    expect(run.streams.output).toContain(text);
  };
  return { ...run, made, sees };
}

test.each(['SIGINT', 'SIGTERM'])('prints addresses and logs, and stops cleanly on %s', async (signal) => {
  const { child, done, made, sees } = up('--write-env', 'reports/up.env');
  await sees('Ready');
  const url = execFileSync('sh', ['-c', '. reports/up.env; printf %s "$MY_APP_URL"'], { cwd: made.folder }).toString();
  await sees(`service   my-app  ${url}\n`);
  await fetch(`${url}/hello`);
  await sees('my-app | saw /hello');
  child.kill(signal);
  const { code, stderr } = await done;
  expect(stderr).toMatch(/my-app \| port[\s\S]*Ready[\s\S]*my-app \| goodbye/);
  expect(code).toBe(0);
  expect(await isPortTaken(Number(new URL(url).port))).toBe(false);
  expect(existsSync(made.path('reports/up.env'))).toBe(false);
});

test('tells of an unanswered call and of a crash, and then exits with 1', async () => {
  const { child, streams, done, sees } = up('--json');
  await sees('}\n');
  const { addresses } = JSON.parse(streams.stdout);
  await fetch(`${addresses.pay.url}/charges`);
  await sees('GET /charges');
  await fetch(`${addresses['my-app'].url}/crash`);
  await sees('Service "my-app" exited with code 7');
  child.kill('SIGINT');
  const { code, stdout } = await done;
  expect([code, JSON.parse(stdout).version]).toEqual([1, 1]);
});

test('Ctrl-C during start-up leaves nothing running', async () => {
  const { child, done, sees } = up('--env', 'stuck');
  await sees('my-app | port');
  child.kill('SIGINT');
  const port = Number(/port (\d+)/.exec((await done).stderr)[1]);
  await expect.poll(() => isPortTaken(port), PATIENTLY).toBe(false);
});

test("--write-env does not replace a file of the user's", async () => {
  const made = project({ ...FILES, '.env': 'KEY=mine' });
  const { code, stderr } = await made.coldframe(['up', '--write-env', '.env']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('did not write it')]);
  expect(readFileSync(made.path('.env'), 'utf8')).toBe('KEY=mine');
});

test('the journal is emptied for as long as the system is up', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const journal = new Journal();
  new Monitor(journal).takeOverFaults();
  for (let round = 0; round < 3; round++) {
    journal.record({ kind: 'note', source: 'app', text: 'busy' });
    vi.advanceTimersByTime(1000);
    expect(journal.events).toEqual([]);
  }
});
