import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Where caches outlive a run: under the nearest package, unless COLDFRAME_CACHE_DIR says otherwise. */
export function cacheDirectory(cwd: string, variables: Readonly<Record<string, string | undefined>>): string {
  if (variables.COLDFRAME_CACHE_DIR) return resolve(cwd, variables.COLDFRAME_CACHE_DIR);
  let folder = cwd;
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(dirname(folder) === folder ? cwd : folder, 'node_modules', '.cache', 'coldframe');
}
