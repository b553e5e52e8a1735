import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { isValueObject } from '../../values/value.ts';
import { DEFAULTS_FILE } from '../fixtures/default-rows.ts';
import { CODE_FILE, DATA_FILE, readFixtureFile } from '../fixtures/read-file.ts';

/** With no schema to say which collections there are, the fixtures and their named sets declare theirs. */
export async function fixtureCollections(folder: string | undefined): Promise<string[]> {
  if (!folder) return [];
  const names: string[] = [];
  for (const entry of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const { base, name } = parse(entry);
    if (/(^|[\\/])\./.test(entry) || DEFAULTS_FILE.test(base) || !(DATA_FILE.test(base) || CODE_FILE.test(base)))
      continue;
    const { content } = await readFixtureFile(join(folder, entry));
    const isMapOfLists = isValueObject(content) && Object.values(content).some(Array.isArray);
    names.push(...(isMapOfLists ? Object.keys(content) : [name]));
  }
  return names;
}
