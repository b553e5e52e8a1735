import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from './display-path.ts';
import { readText } from './read-text.ts';

type Ranges = Readonly<Record<string, string>>;

/** The parts of a package.json that Coldframe reads. */
export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly description?: string;
  readonly type?: string;
  readonly engines?: Ranges;
  readonly scripts?: Ranges;
  readonly dependencies?: Ranges;
  readonly devDependencies?: Ranges;
  readonly peerDependencies?: Ranges;
}

/** The folder of Coldframe's own package.json. */
export const OWN_FOLDER = fileURLToPath(new URL('../..', import.meta.url));

export function readManifest(folder: string): Manifest {
  const path = join(folder, 'package.json');
  const text = readText(path);
  try {
    const manifest: unknown = JSON.parse(text);
    if (typeof manifest === 'object' && manifest !== null && !Array.isArray(manifest)) return manifest;
    throw new Error('it must hold an object');
  } catch (error) {
    throw new ColdframeError(`${displayPath(path)} is not valid: ${messageOf(error)}`);
  }
}

export function ownManifest(): Manifest {
  return readManifest(OWN_FOLDER);
}

/** The real folder of the package that an import from `folder` would get, whatever its `exports` hide. */
export function findPackage(name: string, folder: string): string | undefined {
  const candidate = join(folder, 'node_modules', name);
  if (existsSync(join(candidate, 'package.json'))) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
}
