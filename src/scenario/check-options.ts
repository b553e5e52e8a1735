import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';

/** Step definitions run without a type check, and a misspelt option would quietly weaken a test. */
export function checkOptions(options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new ColdframeError(
      `Expected an object of options (${known.join(', ')}), but got ${JSON.stringify(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new ColdframeError(`Unknown option "${unknown}". ${suggest(unknown, known)}`);
}

export function checkWait(wait: object): void {
  checkOptions(wait, ['within', 'for']);
  for (const [name, time] of Object.entries(wait)) {
    if (time === undefined || (typeof time === 'number' && time >= 0)) continue;
    throw new ColdframeError(`"${name}" is a number of milliseconds, not ${JSON.stringify(time)}.`);
  }
}

/** How often a stub answers, and after how long. */
export function checkStubTurns(times: number | undefined, delay: number): void {
  if (times !== undefined && !(Number.isInteger(times) && times > 0)) {
    throw new ColdframeError(`A stub answers at least once, not ${times} times.`);
  }
  if (!(delay >= 0)) throw new ColdframeError(`"delay" is a number of milliseconds, not ${delay}.`);
}
