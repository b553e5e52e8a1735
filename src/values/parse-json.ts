import { randomUUID } from 'node:crypto';
import { numberFromDigits } from './number.ts';
import type { Value } from './value.ts';

// A double holds any 15 digits, with any exponent of two digits. A hit inside a string only costs time.
const MAY_LOSE_DIGITS = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;

/** JSON.parse with every digit kept. As there, the last of two equal keys wins, and any depth is read. */
export function parseJson(text: string): Value {
  const rounded: Value = JSON.parse(text);
  if (!MAY_LOSE_DIGITS.test(text)) return rounded;
  const mark = randomUUID();
  const quoted = quoteLongNumbers(text, mark);
  return quoted === text ? rounded : restoreNumbers(JSON.parse(quoted), mark);
}

/** The strings, numbers and punctuation of valid JSON, each with its offset. */
export function* jsonTokens(text: string): Generator<[token: string, offset: number]> {
  const next = /["{}[\]:]|-?\d[\d.eE+-]*/g;
  for (let found = next.exec(text); found; found = next.exec(text)) {
    if (found[0] === '"') {
      let at = next.lastIndex;
      while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
      next.lastIndex = at + 1;
    }
    yield [text.slice(found.index, next.lastIndex), found.index];
  }
}

function quoteLongNumbers(text: string, mark: string): string {
  let quoted = '';
  let copied = 0;
  for (const [token, offset] of jsonTokens(text)) {
    if (token.startsWith('"') || !MAY_LOSE_DIGITS.test(token)) continue;
    quoted += `${text.slice(copied, offset)}"${mark}${token}"`;
    copied = offset + token.length;
  }
  return quoted + text.slice(copied);
}

function restoreNumbers(value: unknown, mark: string): Value {
  const root = { value };
  const pending: Record<string, unknown>[] = [root];
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    for (const [key, member] of Object.entries(holder)) {
      if (typeof member === 'object' && member !== null) pending.push(member as Record<string, unknown>);
      else if (typeof member === 'string' && member.startsWith(mark)) {
        holder[key] = numberFromDigits(member.slice(mark.length));
      }
    }
  }
  return root.value as Value;
}
