// From a save to its result under `coldframe watch`, against a cold run of the same one scenario of the example.
// Usage: node bench/watch.js [rounds]
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { EXAMPLE_FILES } from '../scripts/example-files.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const ROUNDS = Number(process.argv[2] ?? 9);
const SELECTION = ['--tags', '@magic-link'];
const MIGRATIONS = 'examples/rides/migrations';
/** Lets the last measurement's clean-up end. */
const REST = 500;

/** A copy, since the saves are real. Its packages are found one folder up. */
function copyExample(parent, name) {
  const folder = join(parent, name);
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/coldframe'));
  for (const path of EXAMPLE_FILES) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

async function nextResult(lines) {
  const seen = [];
  for (let line = await lines.next(); !line.done; line = await lines.next()) {
    seen.push(line.value);
    if (/Passed: 1 scenario.*Waiting for changes/.test(line.value)) return;
    if (line.value.includes('Waiting for changes')) break;
  }
  throw new Error(`The scenario did not pass:\n${seen.join('\n')}`);
}

function summarize(times, cold) {
  const median = (list) => list.toSorted((left, right) => left - right)[Math.floor(list.length / 2)];
  return {
    'median (ms)': Math.round(median(times)),
    'least (ms)': Math.round(Math.min(...times)),
    'most (ms)': Math.round(Math.max(...times)),
    'to cold': Number((median(times) / median(cold)).toFixed(2)),
  };
}

if (!Number.isInteger(ROUNDS) || ROUNDS < 1) throw new Error('The number of rounds must be a whole number.');
const parent = realpathSync(mkdtempSync(join(tmpdir(), 'watch-bench-')));
symlinkSync(join(ROOT, 'node_modules'), join(parent, 'node_modules'));
const cwd = copyExample(parent, 'watched');
/** A saved migration would cost the cold run its cached template. */
const untouched = copyExample(parent, 'untouched');
const watch = spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), 'watch', ...SELECTION], {
  cwd,
  stdio: ['ignore', 'ignore', 'pipe'],
});
const ended = once(watch, 'exit');
const lines = createInterface({ input: watch.stderr })[Symbol.asyncIterator]();
const saving = (path, comment) => () => {
  appendFileSync(join(cwd, path), `${comment} ${Date.now()}\n`);
  return nextResult(lines);
};
const cucumber = join(ROOT, 'node_modules/@cucumber/cucumber/bin/cucumber.js');
const measures = {
  'cold run': () => promisify(execFile)(process.execPath, [cucumber, ...SELECTION], { cwd: untouched }),
  'feature saved': saving('features/login.feature', '#'),
  'step definition saved': saving('step-definitions/money.ts', '//'),
  'mock saved': saving('mocks/payments.ts', '//'),
  'service code saved': saving('examples/rides/server.js', '//'),
  'fixture saved': saving('environments/fixtures/drivers.yml', '#'),
  'migration saved': saving(join(MIGRATIONS, readdirSync(join(cwd, MIGRATIONS)).sort().at(-1)), '--'),
};
try {
  await nextResult(lines);
  const times = Object.fromEntries(Object.keys(measures).map((name) => [name, []]));
  // The first round only fills the caches.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, measure] of Object.entries(measures)) {
      await pause(REST);
      const began = performance.now();
      await measure();
      if (round > 0) times[name].push(performance.now() - began);
    }
  }
  console.log(`${ROUNDS} rounds; Node ${process.version}; ${cpus().length} × ${cpus()[0].model}; load ${loadavg()[0]}`);
  console.table(
    Object.fromEntries(Object.entries(times).map(([name, list]) => [name, summarize(list, times['cold run'])])),
  );
} finally {
  watch.kill('SIGINT');
  await ended;
  rmSync(parent, { recursive: true });
}
