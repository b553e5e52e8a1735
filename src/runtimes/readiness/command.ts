import { describeExit } from '../runtime.ts';
import type { ReadyCheck } from './check.ts';

/** `command` is a function because its references resolve anew at each start. */
export function commandCheck(command: () => readonly string[], expectedOutput: string | undefined): ReadyCheck {
  return (subject) => ({
    waitingFor: `"${command().join(' ')}" to succeed${expectedOutput ? ` and print "${expectedOutput}"` : ''}`,
    async attempt(signal) {
      const result = await subject.instance?.run(command(), signal);
      if (!result) throw new Error('there is nothing to run it beside');
      if (result.code !== 0 || !result.output.includes(expectedOutput ?? '')) {
        throw new Error(`it ${describeExit(result)}${result.output ? `: ${result.output}` : ''}`);
      }
    },
  });
}
