import { formatDuration } from '../../time/duration.ts';
import type { Entry } from '../html/page-data.ts';
import type { Status } from '../run/model.ts';
import { h } from './dom.ts';

/** A status, or "flaky" for a scenario that passed only on retry. */
export type Verdict = Status | 'flaky';

const SIGNS: Partial<Record<Verdict, string>> = { passed: '✓', failed: '✕', skipped: '–', flaky: '↻' };

export function verdictOf({ status, passedOnRetry }: Entry): Verdict {
  return passedOnRetry ? 'flaky' : status;
}

export function wordsFor(verdict: Verdict): string {
  return verdict === 'flaky' ? 'passed on retry' : verdict;
}

export function mark(verdict: Verdict): HTMLElement {
  const label = wordsFor(verdict);
  return h('span', { class: `sign ${verdict}`, role: 'img', 'aria-label': label, title: label }, SIGNS[verdict] ?? '?');
}

export function duration(milliseconds: number): HTMLElement {
  return h('span', 'duration', formatDuration(milliseconds));
}

export function linkTo(id: string): string {
  return `#${encodeURI(id)}`;
}
