import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coverageOf } from './coverage/coverage.ts';
import { writeCoverage } from './coverage/write.ts';
import { htmlReport } from './html/document.ts';
import { junitXml } from './junit.ts';
import { writePacts } from './pact/write.ts';
import type { Run } from './run/model.ts';
import { timingsJson } from './shards/timings.ts';

export const HTML_REPORT = 'coldframe.html';

const REPORTS = { 'junit.xml': junitXml, [HTML_REPORT]: htmlReport, 'timings.json': timingsJson };

/** Those that tell a verdict, and so must never be left over from an earlier run. */
export const VERDICT_FILES = ['junit.xml', HTML_REPORT];

/** Synchronous, since it also runs while the process exits. */
export function writeReports(run: Run, folder: string, names: readonly string[] = Object.keys(REPORTS)): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, render] of Object.entries(REPORTS)) {
    if (!names.includes(name)) continue;
    // Whoever reads it, or writes it in a second run, never meets half a file.
    const draft = join(folder, `.${name}.${process.pid}`);
    writeFileSync(draft, render(run));
    renameSync(draft, join(folder, name));
  }
  writeCoverage(coverageOf(run), folder);
  writePacts(run, folder);
}
