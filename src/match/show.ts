import { jsonPieces } from '../values/stringify-json.ts';
import type { Value } from '../values/value.ts';

const MOST_CHARACTERS = 300;
const LEAD_IN = 40;

export function cut(text: string, limit = MOST_CHARACTERS): string {
  return text.length > limit ? `${text.slice(0, limit)}… (cut)` : text;
}

/** A value for a message: one line of bounded length. */
export function showValue(value: Value | undefined): string {
  if (value === undefined) return 'nothing';
  let text = '';
  for (const piece of jsonPieces(value)) {
    text += piece;
    if (text.length > MOST_CHARACTERS) break;
  }
  return cut(text);
}

/** Where two long texts part, which their cut forms may not show. */
export function whereTextsPart(expected: string, actual: string): string | undefined {
  let at = 0;
  while (at < expected.length && expected[at] === actual[at]) at++;
  if (at <= 2 * LEAD_IN) return undefined;
  const around = (text: string): string => showValue(text.slice(at - LEAD_IN, at + LEAD_IN));
  return `they part at character ${at + 1}: …${around(expected)} against …${around(actual)}`;
}
