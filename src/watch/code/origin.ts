import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const OUR_FOLDER = fileURLToPath(new URL('../..', import.meta.url));
/** Cucumber holds the definitions, tsx is the loader, and msw's handlers pass between the user's code and ours. */
const SINGLE_PACKAGES = ['@cucumber', 'msw', 'tsx'];

export type Origin = 'coldframe' | 'single' | 'package' | 'user';

export function originOf(path: string): Origin {
  if (path.startsWith(OUR_FOLDER)) return 'coldframe';
  const name = packageOf(path);
  if (name === undefined) return 'user';
  return SINGLE_PACKAGES.includes(name) ? 'single' : 'package';
}

/** The scope alone, for a package that has one. */
export function packageOf(path: string): string | undefined {
  const folders = path.split(sep);
  return folders.includes('node_modules') ? folders[folders.lastIndexOf('node_modules') + 1] : undefined;
}
