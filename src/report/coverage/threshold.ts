import type { Run } from '../run/model.ts';
import { coverageOf } from './coverage.ts';

/** The run, failed if it had passed but falls short of its coverage threshold. */
export function heldToThreshold(run: Run): Run {
  const shortfalls = (run.success && coverageOf(run)?.shortfalls) || [];
  return shortfalls.length > 0 ? { ...run, success: false, problems: [...run.problems, ...shortfalls] } : run;
}
