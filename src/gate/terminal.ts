import { indent } from '../errors/coldframe-error.ts';
import { printable } from '../secrets/printable.ts';
import { formatDuration } from '../time/duration.ts';
import { pastCells, resultOf } from './markdown.ts';
import type { ScenarioVerdict, Verdict } from './verdict.ts';

export function terminalSummary({ text, reasons, scenarios }: Verdict): string {
  const closing = [text, ...reasons.map(({ message }) => indent(message))].join('\n');
  return printable([scenarios.map(describe).join('\n'), closing].filter(Boolean).join('\n\n'));
}

function describe(scenario: ScenarioVerdict): string {
  const { id, name, status, duration, failure, history } = scenario;
  const [runs, failed, flaky, trend] = pastCells(history);
  const lines = [
    history && `Earlier runs: ${runs}, failed ${failed}, flaky ${flaky}, time ${trend}`,
    failure && `Owner: ${failure.owners.join(', ') || 'none is named'}`,
    failure && `Step: ${failure.step}`,
    failure?.call && `Call: ${failure.call.request} on "${failure.call.service}", answer: ${failure.call.answer}`,
    failure?.traceparent && `Trace: ${failure.traceparent}`,
    failure?.message,
  ];
  const heading = `${status === 'passed' ? '✔' : '✖'} ${name} # ${id}: ${resultOf(scenario)}, ${formatDuration(duration)}`;
  return [heading, ...lines.flatMap((line) => (line ? indent(line, 4) : []))].join('\n');
}
