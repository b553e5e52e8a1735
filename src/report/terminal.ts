import { indent } from '../errors/coldframe-error.ts';
import { printable } from '../secrets/printable.ts';
import { formatDuration } from '../time/duration.ts';
import {
  type Attempt,
  failureOf,
  isProblem,
  type Run,
  type ScenarioRun,
  STATUSES,
  type Status,
  type StepRun,
} from './run/model.ts';
import { skipReason } from './run/skip-reason.ts';
import { describeWarning, stepWarnings } from './warnings.ts';

export type Paint = (status: Status, text: string) => string;

const MARKS: Partial<Record<Status, string>> = { passed: '✔', skipped: '-', failed: '✖', ambiguous: '✖' };

/** The scenarios that could not run; those that failed, in full; those that passed only on retry; warnings; the counts. */
export function terminalReport(run: Run, paint: Paint): string {
  const failed = run.scenarios.filter(({ status, attempts }) => isProblem(status) && attempts.length > 0);
  const flaky = run.scenarios.filter(({ passedOnRetry }) => passedOnRetry);
  const unrunnable = run.scenarios.flatMap((scenario) => {
    const reason = skipReason(scenario);
    return reason ? printable(`${scenario.name} # ${scenario.id}\n${indent(reason)}`) : [];
  });
  const warnings = stepWarnings(run).map((warning) => printable(describeWarning(warning)));
  return [
    ...(unrunnable.length > 0 ? [`Skipped:\n${indent(unrunnable.join('\n'))}`] : []),
    ...(failed.length > 0 ? ['Failures:'] : []),
    ...failed.map((scenario, index) => `${index + 1}) ${describeScenario(scenario, paint)}`),
    ...(flaky.length > 0 ? [`Passed only on retry:\n${indent(flaky.map(describeFlake).join('\n'))}`] : []),
    ...(warnings.length > 0 ? [`Warnings:\n${indent(warnings.join('\n'))}`] : []),
    totals(run, paint),
  ].join('\n\n');
}

export function totals({ scenarios, duration }: Run, paint: Paint): string {
  const steps = scenarios.flatMap(({ attempts }) => attempts.at(-1)?.steps.filter(({ kind }) => kind === 'step') ?? []);
  return [tally(scenarios, 'scenario', paint), tally(steps, 'step', paint), formatDuration(duration)].join('\n');
}

function describeScenario({ name, id, attempts }: ScenarioRun, paint: Paint): string {
  const { steps } = attempts.at(-1) as Attempt;
  const shown = steps.filter((step) => step.kind === 'step' || isProblem(step.status) || logsOf(step).length > 0);
  const heading = printable(`Scenario: ${name}${attempts.length > 1 ? ` (attempt ${attempts.length})` : ''} # ${id}`);
  return `${heading}\n${indent(shown.map((step) => describeStep(step, paint)).join('\n'), 3)}`;
}

function describeStep(step: StepRun, paint: Paint): string {
  const { status, keyword, text, message } = step;
  // The first paragraph is the news, and the rest is evidence.
  const [news, ...evidence] = message ? printable(message).split('\n\n') : [];
  const details = [
    ...logsOf(step),
    ...(news ? [[news.replace(/.+/g, (line) => paint(status, line)), ...evidence].join('\n\n')] : []),
  ];
  const line = paint(status, printable(`${MARKS[status] ?? '?'} ${keyword}${text}`));
  return [line, ...details.map((detail) => indent(detail, 4))].join('\n');
}

function logsOf({ attachments }: StepRun): string[] {
  return attachments.flatMap(({ mediaType, isBase64, body }) =>
    !isBase64 && /^text\/(plain|x\.cucumber\.log)/.test(mediaType) ? printable(body) : [],
  );
}

function describeFlake({ name, id, attempts }: ScenarioRun): string {
  return printable(`${name} # ${id}\n  At first: ${failureOf(attempts[0]).split('\n', 1).join('')}`);
}

function tally(items: readonly { readonly status: Status }[], noun: string, paint: Paint): string {
  const parts = STATUSES.toReversed().flatMap((status) => {
    const count = items.filter((item) => item.status === status).length;
    return count > 0 ? paint(status, `${count} ${status}`) : [];
  });
  return `${items.length} ${noun}${items.length === 1 ? '' : 's'}${parts.length > 0 ? ` (${parts.join(', ')})` : ''}`;
}
