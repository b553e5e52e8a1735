import type { ReadyCheck } from './check.ts';

export function logCheck(expected: string | RegExp, times: number): ReadyCheck {
  const fits = (line: string): boolean =>
    typeof expected === 'string' ? line.includes(expected) : expected.test(line);
  const shown = typeof expected === 'string' ? `"${expected}"` : String(expected);
  return ({ output }) => {
    let seen = 0;
    const unsubscribe = output?.onLine((line) => {
      if (fits(line) && ++seen >= times) unsubscribe?.();
    });
    return {
      waitingFor: `${times === 1 ? 'a log line' : `${times} log lines`} with ${shown}`,
      attempt() {
        const total = seen + (output?.unfinished.filter(fits).length ?? 0);
        if (total < times) throw new Error(total === 0 ? 'not seen' : `seen ${total} of ${times}`);
      },
    };
  };
}
