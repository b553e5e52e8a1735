import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { indent } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { heldToThreshold } from '../report/coverage/threshold.ts';
import { paintFor } from '../report/paint.ts';
import { isProblem, runFailures } from '../report/run/model.ts';
import { readRun } from '../report/run/read-run.ts';
import { merge, type Part } from '../report/shards/merge.ts';
import { totals } from '../report/terminal.ts';
import { HTML_REPORT, writeReports } from '../report/write-reports.ts';
import { printable } from '../secrets/printable.ts';
import { EXIT } from './command.ts';

export default function define(command: Command): void {
  command
    .argument('<file...>', 'Cucumber message files, or folders that hold a messages.ndjson')
    .option('--out <folder>', 'where to write coldframe.html, junit.xml and timings.json', 'reports')
    .action(report);
}

async function report(paths: readonly string[], { out }: { readonly out: string }): Promise<void> {
  const parts: Part[] = [];
  for (const path of paths) {
    const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'messages.ndjson') : path;
    parts.push({ file, run: await readRun(resolve(file)) });
  }
  const run = heldToThreshold(merge(parts));
  writeReports(run, out);

  const paint = paintFor(process.stdout);
  for (const { status, name, id } of run.scenarios) {
    if (isProblem(status)) console.log(paint(status, printable(`${status}: ${name} # ${id}`)));
  }
  console.log(`${totals(run, paint)}\nReport: ${displayPath(resolve(out, HTML_REPORT))}`);
  for (const { title, message } of runFailures(run)) console.error(printable(`${title}:\n${indent(message)}`));
  process.exitCode = run.success ? EXIT.passed : EXIT.failed;
}
