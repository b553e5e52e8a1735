import { InvalidArgumentError } from 'commander';
import { parseDuration } from '../time/duration.ts';

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function milliseconds(text: string): number {
  const duration = parseDuration(text);
  if (duration) return duration;
  throw new InvalidArgumentError('It must be a duration with its unit, such as 30s or 10m.');
}

/** An unset variable in a pipeline gives an empty word, which must not turn a check off. */
export function notEmpty(text: string): string {
  if (text.trim()) return text.trim();
  throw new InvalidArgumentError('It is empty.');
}
