import { compileNotation, parseNotation, WAIT_PREFIX } from '../../src/cucumber/notation.ts';
import { stepGroups } from '../../src/cucumber/steps/index.ts';
import { failedSteps } from './verdicts.ts';

/** They say where a check looks, and not what it demands. */
const ADDRESSES = ['service', 'actor', 'queue', 'database', 'joiner', 'colon', 'file'];

const flatten = (tokens) => tokens.flatMap((token) => (token.tokens ? flatten(token.tokens) : token));

/**
 * The checks among these groups' steps that failed in no scenario of a project's last run. Each optional part of a step,
 * and each choice of words, is a check of its own: a step that ignored it would pass too much.
 */
export function unfailedChecks(project, ...groups) {
  const failed = failedSteps(project);
  const checks = groups.flatMap((group) => stepGroups[group]).filter(({ example }) => example.startsWith('Then '));
  return checks.flatMap(({ notation }) => {
    const { regExp, groups: slots } = compileNotation(WAIT_PREFIX + notation);
    const uses = failed.flatMap((text) => {
      const match = text.match(regExp);
      return match ? [Object.fromEntries(slots.map(({ name }, at) => [name, match[at + 1]]))] : [];
    });
    if (uses.length === 0) return notation;
    const parts = flatten(parseNotation(notation)).flatMap(({ kind, name, choices }) => {
      if (kind === 'body') return uses.some(({ colon, file }) => colon ?? file) ? [] : 'its body';
      if (!name || ADDRESSES.includes(name)) return [];
      if (choices) return choices.filter((choice) => !uses.some((use) => use[name] === choice));
      return uses.some((use) => use[name] !== undefined) ? [] : `{${name}}`;
    });
    return parts.length > 0 ? `${notation}, with ${parts.join(', ')}` : [];
  });
}
