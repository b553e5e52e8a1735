import { readdirSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { GherkinDocument, Scenario } from '@cucumber/messages';
import { describeWarning, storeWarnings, WARNINGS_MEDIA_TYPE, type Warning } from '../report/warnings.ts';
import { safeToShow } from '../secrets/variables.ts';
import type { PluginContext } from './fail-run.ts';
import type { RunReports } from './run-reports.ts';

/** As an editor on Windows may save one. */
const ALMOST_A_FEATURE = /\.feature(\.txt)?$/i;

/**
 * Beside scenarios that do run, Cucumber drops without a word an outline with no rows, a line that selects nothing,
 * and a file whose name ends almost as it must.
 */
export function warnOfLostScenarios({ on, environment }: PluginContext, reports: RunReports): void {
  const { cwd, stderr } = environment;
  let paths: readonly string[] = [];
  const tell = (warnings: Warning[]): void => {
    if (warnings.length === 0) return;
    reports.attach(WARNINGS_MEDIA_TYPE, storeWarnings(warnings));
    for (const warning of warnings) stderr.write(safeToShow(`coldframe: Warning: ${describeWarning(warning)}\n`));
  };
  let misnamed: Warning[] = [];
  on('paths:resolve', ({ unexpandedSourcePaths, sourcePaths }) => {
    paths = unexpandedSourcePaths;
    misnamed = misnamedBeside(sourcePaths, cwd);
  });
  on('message', ({ gherkinDocument: document }) => {
    if (!document) return;
    const asked = paths.flatMap((path) => {
      const [, file = '', lines] = path.match(/^(.*?)((?::\d+)+)$/) ?? [];
      return lines && relative(cwd, resolve(cwd, file)) === document.uri ? lines.slice(1).split(':').map(Number) : [];
    });
    tell([...misnamed.splice(0), ...lostScenarios(document, asked)]);
  });
}

function misnamedBeside(features: readonly string[], cwd: string): Warning[] {
  const text = 'This file does not run, since its name does not end in ".feature", in lower case.';
  return [...new Set(features.map(dirname))]
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .filter((path) => ALMOST_A_FEATURE.test(path) && !path.endsWith('.feature') && !features.includes(path))
    .map((path) => ({ place: `${relative(cwd, path).replaceAll('\\', '/')}:1`, text }));
}

/** `asked` are the lines that the command line names in this file. */
function lostScenarios({ feature, uri = '' }: GherkinDocument, asked: readonly number[]): Warning[] {
  const at = (line: number, text: string): Warning => ({ place: `${uri.replaceAll('\\', '/')}:${line}`, text });
  const scenarios = (feature?.children ?? [])
    .flatMap((child) => child.rule?.children ?? child)
    .flatMap(({ scenario }) => scenario ?? []);
  const rowsOf = ({ examples }: Scenario): { location: { line: number } }[] =>
    examples.flatMap(({ tableBody }) => tableBody);
  const selectable = scenarios.flatMap((each) => [each, ...rowsOf(each)]).map(({ location }) => location.line);
  return [
    ...scenarios
      .filter((each) => each.examples.length > 0 && rowsOf(each).length === 0)
      .map(({ name, location }) => at(location.line, `"${name}" does not run, since its examples have no rows.`)),
    ...asked
      .filter((line) => !selectable.includes(line))
      .map((line) => at(line, 'This line selects nothing. Name that of a scenario, or of a row of examples.')),
  ];
}
