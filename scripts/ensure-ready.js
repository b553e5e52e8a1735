// Lets `npm test` and `npm run acceptance` work on a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, ...args) {
  const { status } = spawnSync(command, args, {
    stdio: ['ignore', 2, 2],
    shell: command === 'npm' && process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

function isBuilt() {
  const builtAt = changedAt('dist/.built');
  const sources = ['', ...readdirSync('src', { recursive: true })];
  return sources.every((path) => changedAt(join('src', path)) < builtAt);
}

// `npm ci` would empty a linked node_modules, which belongs to another checkout.
const isBorrowed = lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink();
if (!isBorrowed && !isInstalled()) run('npm', 'ci', '--include=dev', '--ignore-scripts');
if (!isBuilt()) run(process.execPath, 'scripts/build.js');
