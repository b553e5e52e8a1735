import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringifyJson } from '../../values/json.ts';
import type { Run } from '../run/model.ts';
import { pactsOf } from './pacts.ts';

/** Into `pacts/` under the folder of reports, in the place of an earlier run's. */
export function writePacts(run: Run, reports: string): void {
  const folder = join(reports, 'pacts');
  const pacts = pactsOf(run);
  const earlier = existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
  for (const file of earlier.filter(isOurs)) rmSync(file);
  for (const pact of pacts) {
    const name = `${pact.consumer.name}-${pact.provider.name}`.replace(/[^\p{L}\d_.-]/gu, '_');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.json`), `${stringifyJson(pact, 2)}\n`);
  }
}

function isOurs(file: string): boolean {
  try {
    return JSON.parse(readFileSync(file, 'utf8')).metadata.coldframe !== undefined;
  } catch {
    return false;
  }
}
