import { ColdframeError } from '../errors/coldframe-error.ts';
import { formatDuration } from './duration.ts';

/** Node fires a longer timer at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** The reason for an abort that is routine. Without one, each abort builds an error and its stack trace. */
export const OVER = new DOMException('This operation was aborted', 'AbortError');

export function startTimer(milliseconds: number, onTime: () => void): NodeJS.Timeout {
  return setTimeout(onTime, Math.min(milliseconds, LONGEST_TIMER));
}

// These run many times in each step, and under Cucumber every promise passes through async hooks. So they make few.

/** The result of `work`, or that of `otherwise` once the time is up. */
function race<T, U>(milliseconds: number, work: Promise<T>, otherwise: () => U | Promise<U>): Promise<T | U> {
  return new Promise((resolve, reject) => {
    const timer = startTimer(milliseconds, () => resolve(otherwise()));
    whenSettled(work, resolve, reject, () => clearTimeout(timer));
  });
}

function whenSettled<T>(
  work: Promise<T>,
  resolve: (result: T) => void,
  reject: (error: unknown) => void,
  tidy: () => void,
): void {
  work.then(
    (result) => {
      tidy();
      resolve(result);
    },
    (error: unknown) => {
      tidy();
      reject(error);
    },
  );
}

/** Whether `work` ended within the time. Its failure is passed on. */
export function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return race(
    milliseconds,
    work.then(() => true),
    () => false,
  );
}

/** The result of `work`, or the error "<what> did not finish within <time>." */
export function withDeadline<T>(milliseconds: number, what: string, work: Promise<T>): Promise<T> {
  return race(milliseconds, work, () =>
    Promise.reject(new ColdframeError(`${what} did not finish within ${formatDuration(milliseconds)}.`)),
  );
}

/** The result of `work`, unless the signal aborts first: then its reason is thrown. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    whenSettled(work, resolve, reject, () => signal.removeEventListener('abort', abort));
  });
}
