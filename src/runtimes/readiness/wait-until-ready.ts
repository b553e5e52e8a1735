import { setTimeout as pause } from 'node:timers/promises';
import { networkReason } from '../../network/listen.ts';
import { startTimer, unlessAborted } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import { describeExit, type Exit } from '../runtime.ts';
import type { Probe } from './check.ts';

/** A server that accepted early and then hung must not use up the whole wait. */
const FIRST_ATTEMPT_DEADLINE = 5000;

export interface NotReady {
  /** Follows the subject: "exited with code 1 before it was ready". */
  readonly problem: string;
  /** "Waiting for: …; last try: …" */
  readonly detail: string;
}

/** Tries each probe in turn until it passes, raced against the program's exit and the deadline. */
export async function waitUntilReady(
  probes: readonly Probe[],
  timeout: number,
  exited?: Promise<Exit>,
): Promise<NotReady | undefined> {
  const over = new AbortController();
  const timer = startTimer(timeout, () => over.abort(`was not ready within ${formatDuration(timeout)}`));
  void exited?.then((exit) => over.abort(`${describeExit(exit)} before it was ready`));
  try {
    for (const probe of probes) {
      const lastTry = await repeat(probe, over.signal);
      if (lastTry === undefined) continue;
      return { problem: String(over.signal.reason), detail: `Waiting for: ${probe.waitingFor}; last try: ${lastTry}` };
    }
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** Returns nothing once the probe passes, or its last complaint once the wait is over. */
async function repeat(probe: Probe, over: AbortSignal): Promise<string | undefined> {
  const began = performance.now();
  let lastTry = 'no answer';
  let patience = FIRST_ATTEMPT_DEADLINE;
  while (!over.aborted) {
    const attempt = new AbortController();
    const abandon = (): void => attempt.abort();
    const timer = startTimer(patience, abandon);
    over.addEventListener('abort', abandon);
    try {
      await unlessAborted(attempt.signal, (async () => probe.attempt(attempt.signal))());
      return undefined;
    } catch (error) {
      if (!attempt.signal.aborted) lastTry = networkReason(error);
      else if (!over.aborted) [lastTry, patience] = [`no answer within ${formatDuration(patience)}`, patience * 2];
    } finally {
      clearTimeout(timer);
      over.removeEventListener('abort', abandon);
    }
    // The delay that polling adds stays a small share of the time that the start takes anyway.
    await pause(Math.min(100, 2 + (performance.now() - began) / 40));
  }
  return lastTry;
}
