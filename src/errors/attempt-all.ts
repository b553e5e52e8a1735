import { ColdframeError, messageOf } from './coldframe-error.ts';

type Task = () => unknown;

/** Throws nothing, the one error, or one error that tells them all. */
export function throwAll(errors: readonly unknown[]): void {
  const distinct = [...new Set(errors)];
  if (distinct.length === 1) throw distinct[0];
  if (distinct.length > 1) throw new ColdframeError(distinct.map(messageOf).join('\n\n'));
}

/** Runs every task in turn, even after one has failed, and reports every failure. */
export async function attemptInTurn(tasks: Iterable<Task>): Promise<void> {
  const errors: unknown[] = [];
  for (const task of tasks) {
    try {
      await task();
    } catch (error) {
      errors.push(error);
    }
  }
  throwAll(errors);
}

/** Unlike Promise.all, returns only when every task has ended, so that clean-up never races a straggler. */
export async function attemptTogether(tasks: Iterable<Task>): Promise<void> {
  const results = await Promise.allSettled([...tasks].map(async (task) => task()));
  throwAll(results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : [])));
}
