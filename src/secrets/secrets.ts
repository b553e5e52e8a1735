export const MASK = '***';

/** Masking a shorter value wherever it occurs would shred the text around it. */
const SHORTEST = 6;
/** This much of a long secret is enough to know a piece of it. */
const TELLTALE = 12;

const URL_PASSWORD = /(:\/\/[^\s:/@"<>]{0,200}:)[^\s/"<>]{1,500}@/g;
const BEARER_TOKEN = /\b(Bearer )(?=[\w.~+/-]{0,200}\d)[\w.~+/=-]{8,}/g;
/** How a diff quotes the middle of a long text. */
const EXCERPT = /…"((?:[^"\\]|\\.){12,200})"/g;

/** Values to keep out of what is shown. Nothing that is sent or compared passes through here. */
export class Secrets {
  readonly #forms: Set<string>;
  #longestFirst: string[] | undefined;

  constructor(inherited?: Secrets) {
    this.#forms = new Set(inherited ? inherited.#forms : []);
  }

  /** Also learns how the value looks in JSON, in a URL, in base64 and line by line. */
  add(value: string, { evenIfShort = false } = {}): void {
    if (value.length < (evenIfShort ? 1 : SHORTEST) || this.#forms.has(value) || MASK.includes(value)) return;
    const bytes = Buffer.from(value);
    const forms = [
      value,
      JSON.stringify(value).slice(1, -1),
      encodeURIComponent(bytes.toString()),
      new URLSearchParams({ v: value }).toString().slice(2),
      ...(value.length < SHORTEST ? [] : [bytes.toString('base64').replace(/=+$/, '')]),
      ...value.split(/\r?\n/).filter((line) => line.length >= TELLTALE),
    ];
    for (const form of forms) this.#forms.add(form);
    this.#longestFirst = undefined;
  }

  mask(text: string): string {
    this.#longestFirst ??= [...this.#forms].sort((left, right) => right.length - left.length);
    let masked = text;
    for (const form of this.#longestFirst) if (masked.includes(form)) masked = masked.replaceAll(form, MASK);
    if (masked.includes('…')) masked = maskPieces(masked, this.#longestFirst);
    if (masked.includes('@')) masked = masked.replace(URL_PASSWORD, `$1${MASK}@`);
    return masked.includes('Bearer ') ? masked.replace(BEARER_TOKEN, `$1${MASK}`) : masked;
  }
}

/** A message may have cut a secret in two before we see it. */
function maskPieces(text: string, forms: readonly string[]): string {
  const holdsPiece = (excerpt: string): boolean => {
    for (let at = 0; at + TELLTALE <= excerpt.length; at++) {
      if (forms.some((form) => form.includes(excerpt.slice(at, at + TELLTALE)))) return true;
    }
    return false;
  };
  const withoutStump = (part: string): string => {
    for (const form of forms) {
      const head = form.slice(0, SHORTEST);
      let at = part.indexOf(head, part.length - form.length);
      while (at >= 0 && !form.startsWith(part.slice(at))) at = part.indexOf(head, at + 1);
      if (at >= 0) return part.slice(0, at) + MASK;
    }
    return part;
  };
  const parts = text.replace(EXCERPT, (whole, excerpt) => (holdsPiece(excerpt) ? `…"${MASK}"` : whole)).split('…');
  return parts.map((part, index) => (index < parts.length - 1 ? withoutStump(part) : part)).join('…');
}
