import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { failureOf, isProblem, type Run, runFailures, type ScenarioRun, STATUSES } from '../run/model.ts';
import { CHUNK_SIZE, type Entry, type PageData } from './page-data.ts';
import { sections } from './sections.ts';
import { timeSpent } from './time-spent.ts';

const SEARCHED_OF_A_FAILURE = 1000;

/** One file that needs no network. The run is in it as base64 only, so no text of a service is ever markup. */
export function htmlReport(run: Run): string {
  const scenarios = run.scenarios.toSorted((left, right) => urgency(right) - urgency(left));
  const data: PageData = {
    success: run.success,
    startedAt: run.startedAt,
    duration: run.duration,
    environment: scenarios.find(({ attempts }) => attempts[0]?.journal)?.attempts[0]?.journal?.environment,
    failures: runFailures(run),
    time: timeSpent(run),
    sections: sections.flatMap((section) => section(run) ?? []),
    entries: scenarios.map(entryOf),
  };
  const chunks = Array.from({ length: Math.ceil(scenarios.length / CHUNK_SIZE) }, (_, index) => {
    const members = scenarios.slice(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE);
    return packed(
      `chunk-${index}`,
      members.map(({ attempts }) => attempts),
    );
  });
  const script = asset('main.js');
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<title>${run.success ? 'Passed' : 'Failed'} · Coldframe</title>
<style>${asset('main.css')}</style>
</head>
<body>
<p id="waiting">This report needs JavaScript. If your CI server blocks it, download the file and open it.</p>
${[packed('run', data), ...chunks].join('\n')}
<script>${script}</script>
</body>
</html>
`;
}

function urgency({ status, passedOnRetry }: ScenarioRun): number {
  return isProblem(status) ? STATUSES.indexOf(status) : Number(passedOnRetry);
}

function entryOf({ attempts, ...scenario }: ScenarioRun): Entry {
  const failure = failureOf(attempts.findLast(({ status }) => isProblem(status)));
  const steps = attempts.at(-1)?.steps.flatMap(({ kind, text }) => (kind === 'step' ? text : [])) ?? [];
  const [first = '', second = ''] = failure.split('\n', 2);
  // Of a diff, the first difference says more than the heading.
  const headline = second.trim().startsWith('$') ? second.trim() : first;
  return { ...scenario, headline, words: [...steps, failure.slice(0, SEARCHED_OF_A_FAILURE)].join('\n') };
}

function packed(id: string, data: unknown): string {
  const bytes = gzipSync(JSON.stringify(data), { level: 1 });
  return `<script type="application/gzip" id="${id}">${bytes.toString('base64')}</script>`;
}

/** The build bundles them from ../page. */
function asset(name: string): string {
  return readFileSync(new URL(`../page/${name}`, import.meta.url), 'utf8');
}
