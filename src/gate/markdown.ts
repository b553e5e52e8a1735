import { printable } from '../secrets/printable.ts';
import { formatDuration } from '../time/duration.ts';
import type { Past, ScenarioVerdict, Verdict } from './verdict.ts';

const BARS = '▁▂▃▄▅▆▇█';

/** Whatever a service or a feature file wrote stands in code, where it makes no link, image, tag or mention. */
export function markdownSummary(verdict: Verdict): string {
  const { open, service, text, reasons, scenarios, expectedVersion, duration } = verdict;
  const sections = [
    `## ${open ? '✅ Gate open' : '❌ Gate closed'}: ${code(service)}`,
    `${code(text)} It took ${formatDuration(duration)}.${expectedVersion ? ` Expected version: ${code(expectedVersion)}.` : ''}`,
    ...(reasons.length > 0 ? [block(reasons.map(({ message }) => message).join('\n'))] : []),
    ...(scenarios.length > 0 ? [table(scenarios)] : []),
    ...scenarios.flatMap(details),
  ];
  return `${sections.join('\n\n')}\n`;
}

export function resultOf({ status, passedOnRetry, attempts }: ScenarioVerdict): string {
  return passedOnRetry ? `passed on retry (attempt ${attempts})` : status;
}

export function pastCells(past: Past | undefined): [runs: string, failed: string, flaky: string, trend: string] {
  if (!past) return ['0', '', '', ''];
  const { runs, failureRate, flakeRate, durations, durationChange: change } = past;
  const percent = (rate: number): string => `${Number((rate * 100).toFixed(1))}%`;
  const longest = Math.max(1, ...durations);
  const bars = durations.map((each) => BARS[Math.round((each / longest) * (BARS.length - 1))]).join('');
  const now = change === undefined ? '' : ` ${change < 0 ? '' : '+'}${percent(change)}`;
  return [`${runs}`, percent(failureRate), percent(flakeRate), bars + now];
}

function table(scenarios: readonly ScenarioVerdict[]): string {
  const hasPast = scenarios.some(({ history }) => history);
  const head = ['Scenario', 'Result', 'Time', ...(hasPast ? ['Earlier runs', 'Failed', 'Flaky', 'Time trend'] : [])];
  const rows = scenarios.map((scenario) => [
    // A backslash before the bar would undo its escape in some renderers.
    code(scenario.name).replace(/\\*\|/g, '\\|'),
    resultOf(scenario),
    formatDuration(scenario.duration),
    ...(hasPast ? pastCells(scenario.history) : []),
  ]);
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function details({ id, name, failure, passedOnRetry }: ScenarioVerdict): string[] {
  if (!failure) return [];
  const { step, call, owners, traceparent, message } = failure;
  const facts = [
    `Owner: ${owners.map(code).join(', ') || 'none is named'}`,
    `Step: ${code(step)} (${code(id)})`,
    call && `Call: ${code(call.request)} on ${code(call.service)}, answer: ${code(call.answer)}`,
    traceparent && `Trace: ${code(traceparent)}`,
  ];
  return [
    `### ${passedOnRetry ? 'Passed on retry' : 'Not passed'}: ${code(name)}`,
    facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n'),
    block(call ? `${message}\n\n${call.command}` : message),
  ];
}

function code(text: string): string {
  const line = printable(text).replaceAll('\n', ' ') || ' ';
  const fence = fenceFor(line, 1);
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

function block(text: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}text\n${printable(text)}\n${fence}`;
}

function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least));
}
