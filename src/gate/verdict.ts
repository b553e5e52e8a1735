import type { Status } from '../report/run/model.ts';

export const VERDICT_VERSION = 1;

/** Why a gate is closed. `unfinished` is what the file says until the gate has decided, and so after a kill. */
export type ReasonCode =
  | 'unfinished'
  | 'unusable'
  | 'interrupted'
  | 'no-scenarios'
  | 'version'
  | 'budget'
  | 'crash'
  | 'failed'
  | 'skipped'
  | 'undefined'
  | 'no-steps';

export interface Reason {
  readonly code: ReasonCode;
  readonly message: string;
}

export interface FailingCall {
  readonly service: string;
  /** "POST /rides", or a gRPC method. */
  readonly request: string;
  /** The status, or why none came. */
  readonly answer: string;
  /** As curl or grpcurl. */
  readonly command: string;
}

export interface Failure {
  readonly step: string;
  readonly message: string;
  readonly call?: FailingCall;
  readonly owners: readonly string[];
  readonly traceparent?: string;
}

/** Of the earlier runs in which a scenario was tried. Rates are from 0 to 1, and times in milliseconds. */
export interface Past {
  readonly runs: number;
  readonly failureRate: number;
  /** Passes that took a retry. */
  readonly flakeRate: number;
  /** Of its latest passes, oldest first. */
  readonly durations: readonly number[];
  /** This run's pass against their median: 0.5 is half as long again. */
  readonly durationChange?: number;
}

export interface ScenarioVerdict {
  readonly id: string;
  readonly name: string;
  readonly status: Status | 'no-steps';
  readonly attempts: number;
  readonly passedOnRetry: boolean;
  readonly duration: number;
  readonly traceparent?: string;
  readonly skipReason?: string;
  /** Of the last attempt that went wrong, so a pass on retry has one too. */
  readonly failure?: Failure;
  readonly history?: Past;
}

export interface Verdict {
  readonly version: typeof VERDICT_VERSION;
  readonly open: boolean;
  /** One line. Chat webhooks show this key. */
  readonly text: string;
  readonly service: string;
  readonly environment?: string;
  readonly remote?: boolean;
  readonly expectedVersion?: string;
  readonly startedAt: string;
  readonly duration: number;
  readonly reasons: readonly Reason[];
  readonly scenarios: readonly ScenarioVerdict[];
}

export type Subject = Pick<Verdict, 'service' | 'environment' | 'remote' | 'expectedVersion' | 'startedAt'>;

/** The one place that opens a gate. */
export function verdictOf(
  subject: Subject,
  reasons: readonly Reason[],
  scenarios: readonly ScenarioVerdict[] = [],
): Verdict {
  const passed = scenarios.filter(({ status }) => status === 'passed').length;
  const retried = scenarios.filter(({ passedOnRetry }) => passedOnRetry).length;
  const open = reasons.length === 0 && passed > 0 && passed === scenarios.length;
  const place = subject.remote === false ? ' on a local lane' : subject.environment && ` in ${subject.environment}`;
  const tally = `${passed} of ${scenarios.length} scenarios passed${retried > 0 ? `, ${retried} only on retry` : ''}.`;
  const codes = open ? '' : ` (${[...new Set(reasons.map(({ code }) => code))].join(', ')})`;
  const headline = `The gate for ${subject.service}${place ?? ''} is ${open ? 'open' : 'closed'}${codes}.`;
  return {
    version: VERDICT_VERSION,
    open,
    text: scenarios.length > 0 ? `${headline} ${tally}` : headline,
    ...subject,
    duration: Date.now() - Date.parse(subject.startedAt),
    reasons,
    scenarios,
  };
}
