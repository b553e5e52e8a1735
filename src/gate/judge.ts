import { type Run, runFailures, type ScenarioRun } from '../report/run/model.ts';
import { skipReason } from '../report/run/skip-reason.ts';
import { blame, type OwnerOf } from './blame.ts';
import type { Reason, ReasonCode, ScenarioVerdict } from './verdict.ts';

const CLOSERS: Readonly<Record<Exclude<ScenarioVerdict['status'], 'passed'>, [ReasonCode, string]>> = {
  failed: ['failed', 'failed'],
  skipped: ['skipped', 'was skipped'],
  undefined: ['undefined', 'has an undefined step'],
  ambiguous: ['undefined', 'has an ambiguous step'],
  pending: ['undefined', 'has a pending step'],
  'no-steps': ['no-steps', 'has no steps'],
  unfinished: ['unfinished', 'did not finish'],
};

export interface Ending {
  readonly run: Run | undefined;
  readonly exitedWell: boolean;
  /** How Cucumber ended, with its last output. */
  readonly ending: string;
}

/** Goes by what was selected, and not by what ran: a scenario that the run lost is unfinished. */
export function judgeScenario(selected: ScenarioRun, run: Run | undefined, ownerOf: OwnerOf): ScenarioVerdict {
  const { id, name } = selected;
  const ran = run?.scenarios.find((each) => each.id === id);
  const last = ran?.attempts.at(-1);
  if (!ran || !last) return { id, name, status: 'unfinished', attempts: 0, passedOnRetry: false, duration: 0 };
  const isEmpty = ran.status === 'passed' && !last.steps.some(({ kind }) => kind === 'step');
  // A retry that could not begin does not undo the failure before it.
  const hasFailed = ran.status === 'skipped' && ran.attempts.length > 1;
  return {
    id,
    name,
    status: isEmpty ? 'no-steps' : hasFailed ? 'failed' : ran.status,
    attempts: ran.attempts.length,
    passedOnRetry: ran.passedOnRetry && !isEmpty,
    duration: Math.round(last.duration),
    traceparent: last.journal?.traceparent,
    skipReason: skipReason(ran),
    failure: blame(ran, ownerOf),
  };
}

export function scenarioReasons(scenarios: readonly ScenarioVerdict[]): Reason[] {
  return scenarios.flatMap(({ id, name, status, skipReason }) => {
    if (status === 'passed') return [];
    const [code, words] = CLOSERS[status];
    return { code, message: `"${name}" (${id}) ${words}.${skipReason ? ` ${skipReason}` : ''}` };
  });
}

/** What went wrong with the run, beyond what its scenarios tell. */
export function runReasons({ run, exitedWell, ending }: Ending, scenarios: readonly ScenarioVerdict[]): Reason[] {
  const hasFailedHook = run?.hooks.some(({ status }) => status === 'failed');
  if (run && hasFailedHook)
    return runFailures(run).map(({ title, message }) => ({ code: 'crash', message: `${title}: ${message}` }));
  const isExplained = scenarios.some(({ status }) => status !== 'passed' && status !== 'unfinished');
  if (run?.isFinished && (isExplained || (exitedWell && run.success))) return [];
  return [{ code: 'crash', message: ending }];
}
