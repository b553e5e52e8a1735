import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { ColdframeError, codeOf, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from './display-path.ts';
import { OWN_FOLDER } from './manifest.ts';
import { refuseOldPeer } from './peer-versions.ts';

export type ModuleExports = Readonly<Record<string, unknown>>;

/** Imports a user's JavaScript or TypeScript file, whether or not the runner has set up a TypeScript loader. */
export async function importModule(path: string, place: string): Promise<ModuleExports> {
  if (!existsSync(path)) throw new ColdframeError(`${displayPath(path)} does not exist (${place}).`);
  const url = pathToFileURL(path).href;
  try {
    if (/\.[cm]?tsx?$/.test(path)) await ensureTypeScriptLoader();
    return unwrapCommonJs(await import(url));
  } catch (error) {
    throw new ColdframeError(`Cannot load ${displayPath(path)} (${place}): ${messageOf(error)}`, { cause: error });
  }
}

async function ensureTypeScriptLoader(): Promise<void> {
  // Registering twice would put every later import through two loaders. tsx marks itself by this hook.
  if (!('.ts' in createRequire(import.meta.url).extensions)) await import('./register-typescript.ts');
}

/** A file compiled to CommonJS arrives with its exports one level down. */
function unwrapCommonJs(exports: ModuleExports): ModuleExports {
  const inner = exports.default;
  return typeof inner === 'object' && inner !== null && '__esModule' in inner ? (inner as ModuleExports) : exports;
}

/** The packages that were found new enough, each with its folder. Drivers are asked for at every connection. */
const accepted = new Set<string>();

/**
 * Imports optional peers, turning one that is absent or too old into the command that installs it.
 * `folder` is where `load` looks from.
 */
export async function importPeer<T>(
  install: string,
  neededBy: string,
  load: () => Promise<T>,
  folder = OWN_FOLDER,
): Promise<T> {
  const key = `${install} in ${folder}`;
  if (!accepted.has(key)) {
    for (const wanted of install.split(' ')) await refuseOldPeer(wanted.replace(/@\d+$/, ''), neededBy, folder);
    accepted.add(key);
  }
  try {
    return await load();
  } catch (error) {
    if (!codeOf(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new ColdframeError(
      `${neededBy} needs a package that is not installed. Run: npm install --save-dev ${install}`,
      {
        cause: error,
      },
    );
  }
}
