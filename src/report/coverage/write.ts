import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Coverage } from './coverage.ts';

/** With no coverage, an earlier run's file must not stand in for it. */
export function writeCoverage(coverage: Coverage | undefined, folder: string): void {
  const file = join(folder, 'coverage.json');
  mkdirSync(folder, { recursive: true });
  if (coverage) writeFileSync(file, `${JSON.stringify(coverage, null, 2)}\n`);
  else rmSync(file, { force: true });
}
