import { distance } from 'fastest-levenshtein';
import { indent } from '../errors/coldframe-error.ts';
import { type BuiltInStep, fullNotation } from './built-in-step.ts';
import { compileNotation, parseNotation, type Token, thirdPerson } from './notation.ts';
import { showNotation } from './reference.ts';
import { stepGroups } from './steps/index.ts';

/** Below this share of words in common, a step is more likely the user's own than a slip. */
const CLOSE_ENOUGH = 0.65;
const QUOTED = /"[^"]*"|(?<!\w)'[^']*'/g;
const WAIT = /^(within|for) [^,"]*, /;
const SLOT_WORDS: Readonly<Record<string, readonly string[]>> = {
  method: ['get', 'post', 'put', 'patch', 'delete', 'head', 'options'],
  duration: ['ms', 'seconds', 'minutes'],
  times: ['once', 'twice', 'times'],
};

/** For a step that nothing defines: the built-in one that was probably meant, if there is one. */
export function hintForStep(text: string): string | undefined {
  const steps = Object.entries(stepGroups).flatMap(([group, members]) => members.map((step) => ({ group, step })));
  const exact = steps.find(({ step }) => compileNotation(fullNotation(step)).regExp.test(text));
  if (exact) return `It is a built-in step of the group "${exact.group}", which useColdframe() did not define.`;

  const written = wordsIn(text.replace(WAIT, '').replace(QUOTED, ' " '));
  const [best] = steps
    .map(({ step }) => ({ step, closeness: closeness(written, step) }))
    .sort((a, b) => b.closeness - a.closeness);
  if (!best || best.closeness < CLOSE_ENOUGH) return undefined;
  const { step } = best;
  const cannotWait = WAIT.test(text) && !step.waits ? '\nIt does not wait, so it takes no "within" or "for".' : '';
  return `The nearest built-in step is:\n${indent(showNotation(step))}\nFor example:\n${indent(step.example)}${cannotWait}`;
}

/** A quoted text counts as the word `"`. */
function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/"|(?<![\w/])[a-z]+\b/g) ?? [];
}

/** How much of what is written the step could say, and how much of what the step must say is written. */
function closeness(written: readonly string[], { notation }: BuiltInStep): number {
  const tokens = parseNotation(notation);
  const possible = tokens.flatMap(wordsOf);
  const required = tokens.flatMap((token) => {
    if (token.kind === 'text') return wordsOf(token).map((word) => [word]);
    return token.kind === 'choice' || token.kind === 'actor' ? [wordsOf(token).filter(({ length }) => length > 1)] : [];
  });
  const understood = written.filter((word) => isAmong(word, possible));
  const present = required.filter((choices) => written.some((word) => isAmong(word, choices)));
  return (understood.length / Math.max(1, written.length) + present.length / required.length) / 2;
}

function wordsOf(token: Token): readonly string[] {
  switch (token.kind) {
    case 'text':
      return wordsIn(token.text);
    case 'optional':
      return token.tokens.flatMap(wordsOf);
    case 'slot':
      return token.type === 'quoted' ? ['"'] : (SLOT_WORDS[token.type] ?? []);
    case 'choice':
      return token.choices.flatMap(wordsIn);
    case 'actor':
      return ['i', '"', token.verb, thirdPerson(token.verb)];
    default:
      return [];
  }
}

function isAmong(word: string, words: readonly string[]): boolean {
  return words.some((other) => distance(word, other) <= Math.floor(other.length / 4));
}
