import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { VERDICT_FILES } from '../report/write-reports.ts';
import { configuredSecrets } from '../secrets/variables.ts';
import { markdownSummary } from './markdown.ts';
import type { Verdict } from './verdict.ts';

const VERDICT = 'verdict.json';
const SUMMARY = 'summary.md';

/** Text by text, since masking the JSON as a whole could break it. */
export function masked(verdict: Verdict): Verdict {
  const mask = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? configuredSecrets.mask(value) : value;
  return JSON.parse(JSON.stringify(verdict, mask)) as Verdict;
}

/** The verdict comes last, so that it is open only when all else is written. Nobody meets half a file. */
export function writeVerdict(verdict: Verdict, folder: string): void {
  const files = { [SUMMARY]: markdownSummary(verdict), [VERDICT]: `${JSON.stringify(verdict, null, 2)}\n` };
  for (const [name, text] of Object.entries(files)) {
    const draft = join(folder, `.${name}.${process.pid}`);
    try {
      writeFileSync(draft, text);
      renameSync(draft, join(folder, name));
    } catch (error) {
      throw new ColdframeError(`Cannot write ${displayPath(join(folder, name))}: ${messageOf(error)}`);
    }
  }
}

export function removeVerdict(folder: string): void {
  for (const name of [VERDICT, SUMMARY]) rmSync(join(folder, name), { force: true });
}

/** A Cucumber that dies early would leave the last gate's messages to be judged in place of its own. */
export function removeReports(folder: string): void {
  for (const name of [...VERDICT_FILES, 'cucumber.html', 'messages.ndjson'])
    rmSync(join(folder, name), { force: true });
}

export function appendStepSummary(verdict: Verdict, file: string): void {
  try {
    appendFileSync(file, `\n${markdownSummary(verdict)}`);
  } catch (error) {
    throw new ColdframeError(`Cannot write to GITHUB_STEP_SUMMARY: ${messageOf(error)}`);
  }
}
