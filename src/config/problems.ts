import { ColdframeError } from '../errors/coldframe-error.ts';
import type { KeyPath } from './config.ts';
import { spellReferences } from './references.ts';

/** "coldframe.yml:7: services.api.ports[0] must be a whole number." */
export function describeProblem(place: string, key: KeyPath, problem: string): string {
  const dotted = key.map((part, index) => (typeof part === 'number' ? `[${part}]` : index ? `.${part}` : part));
  const subject = dotted.join('') || 'the configuration';
  // A problem may be a sentence of its own, and not the end of one that the key starts.
  const joint = /^[^a-z]/.test(problem) ? ': ' : ' ';
  return spellReferences(`${place}: ${subject}${joint}${problem}${/[.?!]$|\n/.test(problem) ? '' : '.'}`);
}

export function throwProblems(problems: readonly string[]): void {
  if (problems.length > 0) throw problemsError(problems);
}

export function problemsError(problems: readonly string[]): ColdframeError {
  return new ColdframeError([...new Set(problems)].join('\n'));
}
