import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { displayPath } from '../files/display-path.ts';

const DEFAULT_FILE = 'environments/coldframe.yml';
const YAML_ENDING = /\.ya?ml$/;

export function locateConfig(named: string | undefined, cwd: string): string {
  const file = resolve(cwd, named ?? DEFAULT_FILE);
  if (existsSync(file)) return file;
  throw new ColdframeError(
    `There is no configuration at ${displayPath(file)}. Run "npx coldframe init" to write one, or set COLDFRAME_CONFIG to the path of yours.`,
  );
}

export function locateOverlay(environment: string, configFile: string): string {
  const directory = dirname(configFile);
  const overlays = readdirSync(directory).filter((name) => YAML_ENDING.test(name) && name !== basename(configFile));
  const found = [`${environment}.yml`, `${environment}.yaml`].find((name) => overlays.includes(name));
  if (found) return join(directory, found);
  const names = overlays.map((name) => name.replace(YAML_ENDING, ''));
  throw new ColdframeError(
    `The environment "${environment}" (COLDFRAME_ENV) has no overlay ${environment}.yml beside ${displayPath(configFile)}. ${suggest(environment, names)}`,
  );
}
