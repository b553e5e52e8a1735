import { ColdframeError } from '../errors/coldframe-error.ts';

export interface Assignment {
  readonly name: string;
  readonly place: string;
  /** Ready to expand: a "$" that quotes or a backslash protect is "$$". A bare name has none. */
  readonly template: string | undefined;
}

const SKIPPED = /(?:\s|#[^\n]*)*/y;
const HEAD = /(?:export[^\S\n]+)?([\p{L}\p{N}_.[\]-]+)[^\S\n]*(?:([=:])|(?:(?<=\s)#[^\n]*)?(?=\n|$))/uy;
const OPENING_QUOTE = /[^\S\n]*(["'])/y;
const QUOTED = { '"': /((?:[^"\\]|\\.)*)"/sy, "'": /((?:[^'\\]|\\.)*)'/sy };
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '"': '"',
  '\\': '\\',
  $: '$$',
};

/** The assignments of an env file, by Compose's rules. No error quotes a value, since it may be a secret. */
export function parseAssignments(source: string, file: string): Assignment[] {
  let at = 0;
  let line = 1;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) {
      at = pattern.lastIndex;
      line += match[0].split('\n').length - 1;
    }
    return match;
  };

  const takeTemplate = (subject: string): string => {
    const quote = take(OPENING_QUOTE)?.[1] as keyof typeof QUOTED | undefined;
    if (!quote) return (take(REST_OF_LINE)?.[0] ?? '').replace(/[ \t]#.*/s, '').trim();
    const quoted = take(QUOTED[quote])?.[1];
    if (quoted === undefined) throw new ColdframeError(`${subject} has a quote (${quote}) that is never closed.`);
    if (!/^\s*(#|$)/.test(take(REST_OF_LINE)?.[0] ?? '')) {
      throw new ColdframeError(
        `${subject} has text after its closing quote, on line ${line}. For a quote inside the value, write \\${quote}.`,
      );
    }
    if (quote === '"') return quoted.replace(/\\(.)/gs, (written, character: string) => ESCAPES[character] ?? written);
    return quoted.replaceAll("\\'", "'").replaceAll('$', () => '$$');
  };

  const assignments: Assignment[] = [];
  for (take(SKIPPED); at < source.length; take(SKIPPED)) {
    const place = `${file}:${line}`;
    const [, name, separator] = take(HEAD) ?? [];
    if (name === undefined) {
      throw new ColdframeError(`${place}: expected NAME=value, with no spaces in the name. A comment starts with "#".`);
    }
    assignments.push({ name, place, template: separator ? takeTemplate(`${place}: ${name}`) : undefined });
  }
  return assignments;
}
