import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { Lane } from 'coldframe';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Takes away the indentation that a template literal has from the test around it. */
export function dedent(text) {
  const lines = text.replace(/^\n/, '').split('\n');
  const margin = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(margin)).join('\n');
}

/** A tiny user's project in a temporary folder, with this checkout installed as "coldframe". */
export class Project {
  constructor(files = {}) {
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), 'project-')));
    mkdirSync(this.path('node_modules'));
    symlinkSync(ROOT, this.path('node_modules/coldframe'));
    for (const name of ['@cucumber', '@grpc', 'msw', 'chai', 'pg', 'mqtt']) this.link(name);
    this.write({ 'package.json': '{ "type": "module" }', ...files });
  }

  path(relative) {
    return join(this.folder, relative);
  }

  /** Makes one of this checkout's packages importable from the project. */
  link(name) {
    symlinkSync(realpathSync(join(ROOT, 'node_modules', name)), this.path(`node_modules/${name}`));
    return this;
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), typeof content === 'string' ? dedent(content) : content);
    }
    return this;
  }

  copy(...pathsInCheckout) {
    for (const path of pathsInCheckout) cpSync(join(ROOT, path), this.path(path), { recursive: true });
    return this;
  }

  /** Options for Lane.open and Lane.start. */
  laneOptions({ env = {}, ...options } = {}) {
    return { cwd: this.folder, env: environment(env), ...options };
  }

  /** Starts Node in the project. `done` gives the exit code and all output. */
  spawn(args, { env = {}, ...options } = {}) {
    const child = spawn(process.execPath, args, { cwd: this.folder, env: environment(env), ...options });
    const streams = { stdout: '', stderr: '', output: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (chunk) => {
        streams[name] += stripVTControlCharacters(chunk);
        streams.output += stripVTControlCharacters(chunk);
      });
    }
    const done = once(child, 'close').then(([code, signal]) => ({ code, signal, ...streams }));
    return { child, streams, done };
  }

  /** Starts cucumber-js, with the lifecycle of the checkout's own suite unless the project has one. */
  spawnCucumber(args = [], options = {}) {
    const keepOwn = { recursive: true, force: false };
    for (const path of ['cucumber.js', 'support/hooks.ts']) cpSync(join(ROOT, path), this.path(path), keepOwn);
    cpSync(join(ROOT, 'test/support/plain-world.ts'), this.path('support/world.ts'), keepOwn);
    return this.spawn([join(ROOT, 'node_modules/@cucumber/cucumber/bin/cucumber.js'), ...args], options);
  }

  cucumber(args, options) {
    return this.spawnCucumber(args, options).done;
  }

  /** Runs the coldframe command. */
  coldframe(args, options) {
    return this.spawn([join(ROOT, 'dist/cli/main.js'), ...args], options).done;
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** One cache for all tests, as one user's runs would have. */
function environment(extra) {
  const { NODE_ENV: _mode, NODE_OPTIONS: _options, COLDFRAME_ENV: _overlay, ...inherited } = process.env;
  return { ...inherited, COLDFRAME_CACHE_DIR: join(ROOT, 'node_modules/.cache/coldframe'), ...extra };
}

/** A project that is removed when the test ends. */
export function project(files) {
  const made = new Project(files);
  onTestFinished(() => made.remove());
  return made;
}

/** A started lane that is stopped when the test ends. `config` is coldframe.yml, and `files` lie beside it. */
export async function startLane(config, files = {}, options = {}) {
  const beside = Object.entries(files).map(([name, content]) => [`environments/${name}`, content]);
  const made = project({ 'environments/coldframe.yml': config, ...Object.fromEntries(beside) });
  const lane = await Lane.start(made.laneOptions(options));
  onTestFinished(() => lane.stop());
  return lane;
}
