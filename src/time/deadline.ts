import { ColdframeError } from '../errors/coldframe-error.ts';
import { formatDuration } from './duration.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The reason for an abort that is routine. Without one, each abort builds an error and its stack trace. */
export const OVER = new DOMException('This operation was aborted', 'AbortError');

export function startTimer(milliseconds: number, onTime: () => void): NodeJS.Timeout {
  return setTimeout(onTime, Math.min(milliseconds, LONGEST_TIMER));
}

/** Whether `work` ended within the time. Its failure is passed on. */
export async function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<boolean>((resolve) => {
    timer = startTimer(milliseconds, () => resolve(false));
  });
  try {
    return await Promise.race([work.then(() => true), expiry]);
  } finally {
    clearTimeout(timer);
  }
}

/** The result of `work`, or the error "<what> did not finish within <time>." */
export async function withDeadline<T>(milliseconds: number, what: string, work: Promise<T>): Promise<T> {
  if (await endsWithin(milliseconds, work)) return work;
  throw new ColdframeError(`${what} did not finish within ${formatDuration(milliseconds)}.`);
}

/** The result of `work`, unless the signal aborts first: then its reason is thrown. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
