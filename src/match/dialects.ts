import { escapeUrl, escapeXml, unescapeUrl, unescapeXml } from './escaping.ts';

export type TextContext = 'text' | 'url' | 'xml';

/** How values are written inside one kind of text. `before` is the text that precedes the place. */
export interface Dialect {
  readonly encode: (value: string) => string;
  readonly decode: (text: string) => string;
  /** One spelling for texts that mean the same. */
  readonly normalise: (text: string, before: string) => string;
  /** The characters that no value reaches across. */
  readonly stop: (before: string) => RegExp | undefined;
}

const unchanged = (text: string): string => text;

function normaliseUrl(text: string, before: string): string {
  const query = before.includes('?') ? 0 : text.search(/\?|$/);
  return unescapeUrl(text.slice(0, query), /[/?#%]/g) + unescapeUrl(text.slice(query).replaceAll('+', ' '), /[&#%]/g);
}

function normaliseXml(text: string): string {
  const unindented = text.replace(/>[ \t\r]*\n\s*(?=<|$)/g, '>');
  return unescapeXml(unindented, (character) => (/[&<]/.test(character) ? escapeXml(character) : character));
}

export const DIALECTS: Readonly<Record<TextContext, Dialect>> = {
  text: { encode: unchanged, decode: unchanged, normalise: unchanged, stop: () => undefined },
  url: {
    encode: escapeUrl,
    decode: (text) => unescapeUrl(text),
    normalise: normaliseUrl,
    stop: (before) => (before.includes('?') ? /[&#]/g : /[/?#]/g),
  },
  xml: { encode: escapeXml, decode: (text) => unescapeXml(text), normalise: normaliseXml, stop: () => /</g },
};
