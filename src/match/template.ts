import { randomUUID } from 'node:crypto';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { cut } from './show.ts';

/** Literal text, or what stands between `{{` and `}}`. */
export type Part = string | { readonly source: string };

/** No literal part is empty, and no two are adjacent. `{{{{` is a literal `{{`. */
export function splitTemplate(text: string): Part[] {
  const parts: Part[] = [];
  let literal = '';
  let at = 0;
  for (let open = text.indexOf('{{'); open >= 0; open = text.indexOf('{{', at)) {
    if (text[open + 2] === '{') {
      const isEscape = text[open + 3] === '{';
      literal += text.slice(at, open) + (isEscape ? '{{' : '{');
      at = open + (isEscape ? 4 : 1);
      continue;
    }
    const close = findClose(text, open);
    parts.push(literal + text.slice(at, open), { source: text.slice(open + 2, close).trim() });
    literal = '';
    at = close + 2;
  }
  return [...parts, literal + text.slice(at)].filter((part) => part !== '');
}

/** Braces in a regular expression are its own when they are paired, escaped or in a character class. */
function findClose(text: string, open: number): number {
  const isRegExp = /^\s*matching\s/.test(text.slice(open + 2, open + 32));
  let depth = 0;
  let inClass = false;
  for (let at = open + 2; at < text.length && text[at] !== '\n'; at++) {
    const character = text[at];
    if (isRegExp && character === '\\') at++;
    else if (inClass) inClass = character !== ']';
    else if (text.startsWith('{{', at)) {
      throw new ColdframeError(`A placeholder cannot hold another: ${excerpt(text, open)}`);
    } else if (isRegExp && character === '[') inClass = true;
    else if (isRegExp && character === '{') depth++;
    else if (character === '}' && depth > 0) depth--;
    else if (text.startsWith('}}', at)) return at;
  }
  throw new ColdframeError(`A placeholder is not closed with "}}" on its line: ${excerpt(text, open)}`);
}

function excerpt(text: string, open: number): string {
  return `${cut(text.slice(open).split('\n', 1)[0] ?? '', 60)}\nFor a literal "{{", write "{{{{".`;
}

/** Stands on both sides of a masked placeholder. No text that is written or received can know it. */
const MARK = `p${randomUUID().slice(0, 8)}z`;
const JSON_TOKENS = new RegExp(String.raw`("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|${MARK}\d+${MARK}`, 'gs');

/** A document whose placeholders are swapped for plain words, so that a JSON or YAML parser leaves them alone. */
export class MaskedText {
  readonly text: string;
  readonly #sources: string[] = [];
  readonly #indexes = new Map<string, number>();

  constructor(template: string) {
    this.text = splitTemplate(template)
      .map((part) => (typeof part === 'string' ? part : this.#mask(part.source)))
      .join('');
  }

  #mask(source: string): string {
    // One word for one source lets a parser see that a key is repeated.
    const index = this.#indexes.get(source) ?? this.#sources.push(source) - 1;
    this.#indexes.set(source, index);
    return `${MARK}${index}${MARK}`;
  }

  /** The parts of any piece of the masked text. */
  readonly split = (piece: string): Part[] =>
    piece
      .split(MARK)
      .map((text, index) => (index % 2 === 0 ? text : { source: this.#sources[Number(text)] ?? '' }))
      .filter((part) => part !== '');

  /** Rewrites each JSON string (given with its quotes) and each bare placeholder. */
  replaceInJson(replace: (token: string, role: 'key' | 'string' | 'bare') => string): string {
    return this.text.replace(JSON_TOKENS, (token, quoted?: string, colon?: string) =>
      quoted ? replace(quoted, colon ? 'key' : 'string') + (colon ?? '') : replace(token, 'bare'),
    );
  }

  /** Runs a parser on the masked text, and puts the placeholders back into its complaint. */
  parse<T>(parser: (text: string) => T): T {
    try {
      return parser(this.text);
    } catch (error) {
      if (!(error instanceof ColdframeError)) throw error;
      throw new ColdframeError(joinTemplate(this.split(error.message)));
    }
  }
}

export function joinTemplate(parts: readonly Part[]): string {
  return parts.map((part) => (typeof part === 'string' ? part : `{{${part.source}}}`)).join('');
}

/** The placeholder's source, if the text is one placeholder and nothing else. */
export function onlyPlaceholder(parts: readonly Part[]): string | undefined {
  return parts.length === 1 && typeof parts[0] === 'object' ? parts[0].source : undefined;
}
