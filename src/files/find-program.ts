import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** The file that spawning `program` would run. A name with a slash is a path from `cwd`; any other is on `path`. */
export function findProgram(
  program: string,
  { cwd = process.cwd(), path = process.env.PATH ?? '' }: { cwd?: string; path?: string } = {},
): string | undefined {
  const folders = /[\\/]/.test(program) ? ['.'] : path.split(delimiter);
  const endings = process.platform === 'win32' ? ['.com', '.exe', '.bat', '.cmd', ''] : [''];
  return folders.flatMap((folder) => endings.map((ending) => resolve(cwd, folder, program + ending))).find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
