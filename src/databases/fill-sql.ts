import { ColdframeError } from '../errors/coldframe-error.ts';
import { type Scope, showValue } from '../match/index.ts';
import { asText, valueToSend } from '../match/placeholder.ts';
import { onlyPlaceholder, splitTemplate } from '../match/template.ts';
import { ExactNumber, type Value } from '../values/value.ts';

export type Dialect = 'postgres' | 'mysql' | 'sqlite';

/** Stands for a placeholder while the SQL is cut up. No SQL may hold one. */
const SLOT = '\0';

const quoted = (mark: string): string => `${mark}(?:[^${mark}]|${mark}${mark})*${mark}?`;
const withBackslashes = (mark: string): string => String.raw`${mark}(?:[^${mark}\\]|\\.|${mark}${mark})*${mark}?`;
const BLOCK_COMMENT = String.raw`/\*.*?(?:\*/|$)`;
const NOT_IN_WORD = String.raw`(?<![\p{L}\d_$])`;

/** Every stretch in which a value needs other treatment than in the open. */
const STRETCHES: Readonly<Record<Dialect, readonly string[]>> = {
  postgres: [
    `${NOT_IN_WORD}[eE]${withBackslashes("'")}`,
    String.raw`${NOT_IN_WORD}(?<tag>\$(?:[\p{L}_][\p{L}\d_]*)?\$).*?(?:\k<tag>|$)`,
    ...[quoted("'"), quoted('"'), '--[^\\n]*', BLOCK_COMMENT],
  ],
  mysql: [withBackslashes("'"), withBackslashes('"'), quoted('`'), '(?:#|--(?=\\s))[^\\n]*', BLOCK_COMMENT],
  sqlite: [quoted("'"), quoted('"'), quoted('`'), '\\[[^\\]]*', '--[^\\n]*', BLOCK_COMMENT],
};

/** Fills placeholders so that each value stays a value, or a name where it stands in a name's quotes. */
export function fillSql(sql: string, scope: Scope, dialect: Dialect): string {
  const parts = splitTemplate(refuseNul(sql));
  const whole = onlyPlaceholder(parts);
  if (whole !== undefined) return asText(valueToSend(whole, scope));
  const values = parts.flatMap((part) => (typeof part === 'string' ? [] : [valueToSend(part.source, scope)]));
  if (values.length === 0) return parts.join('');
  const next = (): Value => values.shift() as Value;
  const masked = parts.map((part) => (typeof part === 'string' ? part : SLOT)).join('');
  return masked.replace(new RegExp([...STRETCHES[dialect], SLOT].join('|'), 'gsu'), (stretch) =>
    stretch === SLOT
      ? asLiteral(next(), dialect)
      : stretch.replaceAll(SLOT, () => escapeWithin(stretch, asText(next()), dialect)),
  );
}

function asLiteral(value: Value, dialect: Dialect): string {
  const text = asText(value);
  const isNumber = typeof value === 'number' || typeof value === 'bigint' || value instanceof ExactNumber;
  // After a minus, a second one would start a comment.
  if (isNumber) return text.startsWith('-') ? `(${text})` : text;
  return value === null || typeof value === 'boolean' ? text : `'${escapeWithin("'", text, dialect)}'`;
}

function escapeWithin(stretch: string, text: string, dialect: Dialect): string {
  const [, prefix, mark] = /^(e?)(['"`])/i.exec(stretch) ?? [];
  if (mark === undefined) {
    // These have no escapes, and a function's body has quotes of its own.
    if (/^[\p{L}\d_ .@:+-]*$/u.test(text) && !text.includes('--')) return text;
    throw new ColdframeError(
      `${showValue(text)} cannot be escaped in a comment, in brackets or between dollar quotes. Put its placeholder in '…'.`,
    );
  }
  const hasBackslashes = prefix !== '' || (dialect === 'mysql' && mark !== '`');
  return (hasBackslashes ? refuseNul(text).replaceAll('\\', '\\\\') : refuseNul(text)).replaceAll(mark, mark + mark);
}

function refuseNul(text: string): string {
  if (text.includes(SLOT)) throw new ColdframeError(`${showValue(text)} holds a NUL, which SQL cannot carry.`);
  return text;
}
