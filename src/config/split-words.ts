import { ColdframeError } from '../errors/coldframe-error.ts';

const PIECE =
  /(?<gap>(?:\s|\\\n)+)|'(?<single>[^']*)'|"(?<double>(?:[^"\\]|\\.)*)"|(?<operator>[&|;<>]+|`|\$\()|\\?./gsu;
const USE_A_SHELL = 'but no shell runs it. Write [sh, -c, "…"]';

/** Splits a command as Compose does. An error's message completes a sentence that starts with the key. */
export function splitWords(line: string): string[] {
  const assigned = /^\s*([A-Za-z_]\w*)=/.exec(line)?.[1];
  if (assigned) {
    throw new ColdframeError(`starts by setting ${assigned}, ${USE_A_SHELL}, or set it under "environment"`);
  }
  const words: string[] = [];
  let isInWord = false;
  for (const match of line.matchAll(PIECE)) {
    const [piece] = match;
    const { gap, single, double, operator } = match.groups ?? {};
    if (operator) throw new ColdframeError(`uses "${operator}", ${USE_A_SHELL}, or quote it if it is plain text`);
    if (piece === '"' || piece === "'") throw new ColdframeError(`has a quote (${piece}) that is never closed`);
    if (piece === '\\') throw new ColdframeError('ends with a backslash that escapes nothing');
    if (gap) {
      isInWord &&= unescaped(gap) === '';
      continue;
    }
    words.push((isInWord ? words.pop() : '') + (single ?? unescaped(double ?? piece)));
    isInWord = true;
  }
  if (words.length === 0) throw new ColdframeError('must not be empty');
  return words;
}

function unescaped(text: string): string {
  return text.replace(/\\(?:\n|(.))/gsu, '$1');
}
