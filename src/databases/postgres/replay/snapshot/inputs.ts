import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../../../../files/read-text.ts';
import type { Fixtures } from '../../../fixtures/fixtures.ts';
import { CODE_FILE, DATA_FILE } from '../../../fixtures/read-file.ts';
import type { Migrations } from '../../../migrations/migrations.ts';

/** Hashes of what the recorded database was made from. */
export interface Inputs {
  readonly migrations: string;
  readonly fixtures: string;
}

/** Fixture sets are left out: their rows are in the recorded queries of the scenarios that load them. */
export function hashInputs(migrations: Migrations | undefined, { folder = '' }: Fixtures): Inputs {
  const names = folder ? readdirSync(folder).filter((name) => DATA_FILE.test(name) || CODE_FILE.test(name)) : [];
  return {
    migrations: hash(migrations?.contents() ?? []),
    fixtures: hash(names.sort().flatMap((name) => [name, readBytes(join(folder, name))])),
  };
}

/** A checkout with Windows line ends gives the same. */
function hash(parts: readonly (string | Buffer)[]): string {
  const texts = parts.map((part) => part.toString('latin1').replaceAll('\r\n', '\n'));
  return createHash('sha256').update(JSON.stringify(texts)).digest('hex').slice(0, 16);
}
