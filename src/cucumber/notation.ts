// The notation in which built-in steps are written, which is that of the documentation plus slots:
//   [ … ]            optional
//   "{name}"         quoted text, in double or single quotes
//   {name:int}       also :word, :method, :status, :duration, :times and :value
//   {name:a|b}       one of these words
//   {actor:send}     `I send`, or `"Ana" sends`
//   {body}           a closing colon with a doc string or table, or `the file "path"`
//   {table}          a closing colon with a table

export type Token =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'optional'; readonly tokens: readonly Token[] }
  | { readonly kind: 'slot'; readonly name: string; readonly type: SlotType }
  | { readonly kind: 'choice'; readonly name: string; readonly choices: readonly string[] }
  | { readonly kind: 'actor'; readonly verb: string }
  | { readonly kind: 'body' | 'table' };

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;

export const SLOTS = {
  quoted: QUOTED,
  int: '[0-9]+',
  word: '[^ ]+',
  method: '[A-Z][A-Z-]*',
  status: '[0-9]+|[A-Za-z_]+',
  duration: '[0-9]+(?:\\.[0-9]+)? ?(?:ms|milliseconds?|s|seconds?|minutes?)',
  times: 'once|twice|[0-9]+ times?',
  value: '.+',
} as const;

export type SlotType = keyof typeof SLOTS;

export const WAIT_PREFIX = '[{wait:within|for} {limit:duration}, ]';

export function parseNotation(notation: string): Token[] {
  const open: Token[][] = [[]];
  for (const [piece, quoted, name, type] of notation.matchAll(/"\{(\w+)\}"|\{(\w+)(?::([^}]+))?\}|[[\]]|[^[\]{"]+/g)) {
    if (piece === '[') open.push([]);
    else {
      const token: Token =
        piece === ']'
          ? { kind: 'optional', tokens: open.pop() ?? [] }
          : quoted
            ? { kind: 'slot', name: quoted, type: 'quoted' }
            : name
              ? slot(name, type ?? '')
              : { kind: 'text', text: piece };
      open.at(-1)?.push(token);
    }
  }
  return open[0] ?? [];
}

function slot(name: string, type: string): Token {
  if (name === 'body' || name === 'table') {
    if (!type) return { kind: name };
  }
  if (name === 'actor') return { kind: 'actor', verb: type };
  return type in SLOTS
    ? { kind: 'slot', name, type: type as SlotType }
    : { kind: 'choice', name, choices: type.split('|') };
}

export interface CompiledNotation {
  readonly regExp: RegExp;
  /** For each capture group, its slot and whether it is in quotes. */
  readonly groups: readonly { readonly name: string; readonly isQuoted: boolean }[];
}

export function compileNotation(notation: string, { captures = true } = {}): CompiledNotation {
  const groups: { name: string; isQuoted: boolean }[] = [];
  const group = (name: string, source: string): string => {
    groups.push({ name, isQuoted: source === QUOTED });
    return captures ? `(${source})` : `(?:${source})`;
  };
  const compile = (token: Token): string => {
    switch (token.kind) {
      case 'text':
        return token.text.replace(/[.*+?^$()|/\\]/g, '\\$&');
      case 'optional':
        return `(?:${token.tokens.map(compile).join('')})?`;
      case 'slot':
        return group(token.name, SLOTS[token.type]);
      case 'choice':
        return group(token.name, token.choices.join('|'));
      case 'actor':
        return `(?:I ${token.verb}|${group('actor', QUOTED)} ${thirdPerson(token.verb)})`;
      case 'table':
        return group('colon', ':');
      case 'body':
        return `(?:${group('colon', ':')}|(?: with)? the file ${group('file', QUOTED)})`;
    }
  };
  return { regExp: new RegExp(`^${parseNotation(notation).map(compile).join('')}$`), groups };
}

export function thirdPerson(verb: string): string {
  return /(sh|ch|s|x)$/.test(verb) ? `${verb}es` : `${verb}s`;
}
