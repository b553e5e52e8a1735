import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import dockerignore from '@balena/dockerignore';
import { pack } from 'tar-fs';
import { readText } from '../../../files/read-text.ts';

/** The folder as a tar stream, less what its .dockerignore leaves out. */
export function packContext(folder: string, dockerfile: string): NodeJS.ReadableStream {
  const ignoreFile = [`${dockerfile}.dockerignore`, join(folder, '.dockerignore')].find((file) => existsSync(file));
  const patterns = ignoreFile ? readText(ignoreFile) : '';
  // Its types describe an ES module, and it is CommonJS.
  const rules = (dockerignore as unknown as typeof dockerignore.default)({ ignorecase: false }).add(patterns);
  const hasExceptions = /^\s*!/m.test(patterns);

  const isLeftOut = (path: string): boolean => {
    // The engine needs these two, and drops them itself if they are listed.
    if (!relative(path, dockerfile).startsWith('..') || path === join(folder, '.dockerignore')) return false;
    if (!rules.ignores(relative(folder, path))) return false;
    if (!hasExceptions || !lstatSync(path).isDirectory()) return true;
    return readdirSync(path).every((name) => isLeftOut(join(path, name)));
  };
  return pack(folder, {
    ignore: isLeftOut,
    strict: false,
    // Windows has no bit for what is executable, so the docker command sets it on everything there.
    ...(process.platform === 'win32' && { fmode: 0o755, dmode: 0o755 }),
    map: (header) => Object.assign(header, { uid: 0, gid: 0 }),
  });
}
