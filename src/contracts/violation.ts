import { ColdframeError } from '../errors/coldframe-error.ts';
import type { SpecNode } from './spec-node.ts';

const MOST_LISTED = 10;

export interface Violation {
  /** Reads like "$.amount must be integer, but is 1.5". */
  readonly problem: string;
  /** The part of the document that says so. */
  readonly rule: SpecNode;
}

export function breach(headline: string, violations: readonly Violation[], resource: string): ColdframeError {
  const lines = violations.slice(0, MOST_LISTED).map(({ problem, rule }) => `  ${problem} (${rule.place})`);
  const more = violations.length > MOST_LISTED ? [`  … and ${violations.length - MOST_LISTED} more`] : [];
  const wayOut = `If that is on purpose, tag the scenario @ignore-contract:${resource}.`;
  return new ColdframeError([headline, ...new Set(lines), ...more, wayOut].join('\n'));
}
