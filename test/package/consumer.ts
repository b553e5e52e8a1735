import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { dedent, ROOT } from '../support/project.ts';

const PACKAGED = ['src', 'templates', 'docs', 'scripts', 'package.json', 'package-lock.json', 'LICENSE', '.gitignore'];

/** A folder in which commands are typed as a user would, with nothing of this checkout on the PATH. */
export class Consumer {
  /** `bin` goes first on the PATH. */
  constructor(folder, { bin = dirname(process.execPath), env = {}, user = {} } = {}) {
    mkdirSync(folder, { recursive: true });
    this.folder = folder;
    this.user = user;
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_(ENV|OPTIONS)|VITEST|COLDFRAME_)/.test(name),
    );
    const path = process.env.PATH.split(delimiter).filter((entry) => !entry.endsWith(join('node_modules', '.bin')));
    this.env = {
      ...Object.fromEntries(inherited),
      PATH: [bin, ...path].join(delimiter),
      NO_COLOR: '1',
      npm_config_prefer_offline: 'true',
      // Never a package of the same name from the registry, should the local one be missing.
      npm_config_yes: 'false',
      npm_config_audit: 'false',
      npm_config_fund: 'false',
      npm_config_update_notifier: 'false',
      ...env,
    };
  }

  path(relative) {
    return join(this.folder, relative);
  }

  json(relative) {
    return JSON.parse(readFileSync(this.path(relative), 'utf8'));
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), dedent(text));
    }
    return this;
  }

  start(line) {
    const child = spawn('sh', ['-c', line], { cwd: this.folder, env: this.env, stdio: 'pipe', ...this.user });
    const run = { child, output: '', done: once(child, 'close').then(([code]) => code) };
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (chunk) => {
        run.output += chunk;
      });
    }
    return run;
  }

  /** Returns all output, and fails the test with it on any other exit code. */
  async run(line, expectedCode = 0) {
    const run = this.start(line);
    expect(await run.done, `${line}\n${run.output}`).toBe(expectedCode);
    return run.output;
  }
}

export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'package-')));
  // Under root, PostgreSQL and one of the tests run as other users.
  chmodSync(folder, 0o755);
  return folder;
}

/** Packing builds dist/ anew, so it happens in a copy, and never under the feet of other tests. */
export async function publish(scratch) {
  const copy = new Consumer(join(scratch, 'source'));
  for (const path of [...PACKAGED, 'tsconfig.json', 'tsconfig.build.json']) {
    cpSync(join(ROOT, path), copy.path(path), { recursive: true });
  }
  const git = 'git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await copy.run(`git init -q && git add -A && ${git} commit -qm source`);
  symlinkSync(realpathSync(join(ROOT, 'node_modules')), copy.path('node_modules'));
  await copy.run('npm pack --pack-destination .. && mv ../coldframe-*.tgz ../coldframe.tgz');
  return { tarball: join(scratch, 'coldframe.tgz'), gitUrl: `git+file://${copy.folder}` };
}
