import { indent } from '../errors/coldframe-error.ts';
import { formatDuration } from '../time/duration.ts';
import type { Calls, Row } from './tally.ts';

export const RESULT_VERSION = 1;

export interface SimulationResult {
  readonly version: typeof RESULT_VERSION;
  readonly passed: boolean;
  readonly problems: readonly string[];
  readonly environment?: string;
  readonly seed: string;
  readonly clients: number;
  /** In milliseconds. */
  readonly duration: number;
  readonly actions: readonly Row[];
  /** By service. */
  readonly calls: Readonly<Record<string, Calls>>;
}

export function describeResult({
  passed,
  problems,
  seed,
  clients,
  duration,
  actions,
  calls,
}: SimulationResult): string {
  const samples = actions.flatMap(({ name, samples }) =>
    samples.length > 0 ? `Errors of "${name}":\n${indent(samples.join('\n'))}` : [],
  );
  const traffic = Object.entries(calls).map(([service, { sent, answers }]) => {
    const counts = Object.entries(answers).map(([answer, count]) => `${answer}: ${count}`);
    return `${sent} calls to "${service}" (${counts.join(', ')})`;
  });
  const closing = `${passed ? 'Passed' : 'Failed'}: ${clients} clients for ${formatDuration(duration)}, with --seed ${seed}.`;
  return [table(actions), ...samples, traffic.join('\n'), [closing, ...problems.map((each) => indent(each))].join('\n')]
    .filter(Boolean)
    .join('\n\n');
}

function table(rows: readonly Row[]): string {
  const head = ['Action', 'Count', 'Errors', 'p50 ms', 'p95 ms', 'p99 ms', 'Max ms'];
  const cells = rows.map(({ name, kind, count, errors, p50, p95, p99, max }) =>
    [kind === 'action' ? name : `${name} (${kind})`, count, errors, p50, p95, p99, max].map(String),
  );
  const lines = [head, ...cells];
  const widths = head.map((_, column) => Math.max(...lines.map((line) => line[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell[column ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return lines.map((line) => line.map(pad).join('  ')).join('\n');
}
