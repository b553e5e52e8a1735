// Does `coldframe simulate` hold its memory flat, and count what the service saw?
//   npm run build && node bench/simulate-memory.js [seconds=60] [clients=200]
// The example's behaviours run against the example on a lane of its own. One preloaded module samples the simulator's
// heap after a full collection, and another counts the requests inside the service.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [seconds = 60, clients = 200] = process.argv.slice(2).map(Number);
/** All are taken before the stop, when every client cleans up at once. */
const SAMPLES = 12;
/** From the first third of the run to its end. */
const MOST_GROWTH_MIB = 3;

const folder = mkdtempSync(join(tmpdir(), 'simulate-memory-'));
const path = (name) => join(folder, name);
const read = (name) => readFileSync(path(name), 'utf8');

writeFileSync(
  path('probe.cjs'),
  `const { appendFileSync, writeFileSync } = require('node:fs');
  const program = require('node:worker_threads').isMainThread ? process.argv[1] : '';
  if (program?.endsWith('server.js')) {
    let seen = 0;
    require('node:diagnostics_channel').subscribe('http.server.request.start', ({ request }) => {
      if (request.url !== '/health') seen++;
    });
    process.on('exit', () => writeFileSync(${JSON.stringify(path('seen'))}, String(seen)));
  }
  if (program && process.argv[2] === 'simulate') {
    // The first signal handler is set when the clients begin.
    process.on('newListener', function begin(name) {
      if (name !== 'SIGHUP') return;
      process.off('newListener', begin);
      setInterval(() => {
        gc();
        appendFileSync(${JSON.stringify(path('memory'))}, JSON.stringify(process.memoryUsage()) + '\\n');
      }, ${(seconds * 1000) / (SAMPLES + 1)}).unref();
    });
  }`,
);

try {
  const flags = ['--clients', `${clients}`, '--duration', `${seconds}s`, '--seed', '1', '--output', path('result')];
  const child = spawn(process.execPath, ['--expose-gc', 'dist/cli/main.js', 'simulate', ...flags], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, NODE_OPTIONS: `--require "${path('probe.cjs')}"` },
    stdio: 'inherit',
  });
  const [code] = await once(child, 'close');
  const samples = read('memory').trim().split('\n').slice(0, SAMPLES).map(JSON.parse);
  const mebibytes = (key) => samples.map((sample) => Number((sample[key] / 2 ** 20).toFixed(1)));
  const heap = mebibytes('heapUsed');
  const growth = heap.at(-1) - heap[SAMPLES / 3 - 1];
  const [counted, seen] = [JSON.parse(read('result')).calls.rides.sent, Number(read('seen'))];
  console.log(`\nHeap, MiB:     ${heap.join(' ')}\nResident, MiB: ${mebibytes('rss').join(' ')}`);
  console.log(`Heap growth after the first third: ${growth.toFixed(1)} MiB`);
  console.log(`Requests counted: ${counted}; seen by the service: ${seen}`);
  process.exitCode = code === 0 && counted === seen && growth < MOST_GROWTH_MIB ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}
