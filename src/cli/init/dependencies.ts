import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import semver from 'semver';
import { OWN_FOLDER, ownManifest, readManifest } from '../../files/manifest.ts';

/** What the generated project imports, each in the newest release that runs on this Node. */
export function neededPackages(folder: string, node = process.versions.node): Record<string, string> {
  const runs = (range: string): boolean => semver.satisfies(node, range, { includePrerelease: true });
  return {
    '@cucumber/cucumber': runs('22 || 24 || >=26') ? '^13.2.0' : '^12.9.0',
    '@types/node': `^${semver.major(node) - (semver.major(node) % 2)}`,
    coldframe: ownSource(folder),
    msw: runs('>=22.12') ? '^3.0.0' : '^2.15.0',
    typescript: ownManifest().devDependencies?.typescript ?? 'latest',
  };
}

/** `npx` may have fetched this copy from a tarball or a git URL, and the project should then get the same. */
function ownSource(folder: string): string {
  const host = resolve(OWN_FOLDER, '../..');
  const isInstalled = basename(dirname(OWN_FOLDER)) === 'node_modules' && existsSync(join(host, 'package.json'));
  const { dependencies, devDependencies } = isInstalled ? readManifest(host) : {};
  const source = dependencies?.coldframe ?? devDependencies?.coldframe;
  if (!source || semver.validRange(source)) return `^${ownManifest().version}`;
  if (!source.startsWith('file:')) return source;
  return `file:${relative(folder, resolve(host, source.slice('file:'.length))).replaceAll(sep, '/')}`;
}
