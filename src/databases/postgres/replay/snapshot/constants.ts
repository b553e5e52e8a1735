import { existsSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ResourceContext } from '../../../../resource/resource.ts';
import { identityOf, valuesIn } from './generated.ts';

const LARGEST_FILE = 1024 * 1024;
const NOT_SOURCES = ['node_modules', 'reports', 'target', 'vendor'];

/** The UUIDs and times that are written down in the project, its services' folders or its variables. */
export async function findConstants({ config, path }: ResourceContext, snapshots: string): Promise<Set<string>> {
  const constants = new Set<string>();
  const visited = new Set([snapshots]);
  const collect = (text: string): void => {
    for (const value of valuesIn(text)) constants.add(identityOf(value));
  };
  const search = async (folder: string): Promise<void> => {
    if (visited.has(folder)) return;
    visited.add(folder);
    // What cannot be read here is no source of a service that runs as this user.
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const file = join(folder, entry.name);
      if (entry.isDirectory() && !entry.name.startsWith('.') && !NOT_SOURCES.includes(entry.name)) await search(file);
      if (entry.isFile()) collect(await readIfSmall(file).catch(() => ''));
    }
  };
  collect(Object.values(config.variables).join('\n'));
  await search(projectAround(config.directory) ?? config.directory);
  for (const { raw } of config.declarations) {
    // A container's working_dir is no folder of this machine.
    const folder = raw.image || raw.build ? raw.build : raw.working_dir;
    if (typeof folder === 'string') await search(path(folder));
  }
  return constants;
}

async function readIfSmall(file: string): Promise<string> {
  return (await stat(file)).size > LARGEST_FILE ? '' : readFile(file, 'latin1');
}

function projectAround(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.json'))) return folder;
  return dirname(folder) === folder ? undefined : projectAround(dirname(folder));
}
