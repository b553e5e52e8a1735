import { tokensOf } from '../journal/json-text.ts';
import { type Child, h } from './dom.ts';

const MOST_COLOURED = 20_000;

export function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

export function prettyJson(text: string): Child[] {
  const tokens = tokensOf(text);
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(Math.min(depth, 40))}`;
  return tokens.map((token, index): Child => {
    const next = tokens[index + 1] ?? '';
    depth += Number('{['.includes(token)) - Number('}]'.includes(token));
    if ('{['.includes(token)) return '}]'.includes(next) ? token : token + newLine();
    if ('}]'.includes(token)) return '{['.includes(tokens[index - 1] ?? '') ? token : newLine() + token;
    if (token === ',') return `,${newLine()}`;
    if (token === ':') return ': ';
    const role = next === ':' ? 'key' : token.startsWith('"') ? 'string' : 'literal';
    return index < MOST_COLOURED ? h('span', role, token) : token;
  });
}
