import { ColdframeError } from '../../errors/coldframe-error.ts';
import { literal, mapPattern, objectPattern, type Pattern } from '../../match/index.ts';
import { parseNumber } from '../../values/number.ts';
import { canonicalTimestamp } from '../timestamp.ts';

/** Gives expected Extended JSON the spelling in which documents are read, so that a fixture can serve as a claim. */
export function spellAsRead(expected: Pattern): Pattern {
  return mapPattern(expected, (node) => {
    const [key, member] = (node.kind === 'object' && node.fields.size === 1 && [...node.fields][0]) || [];
    if (!key || member?.kind !== 'literal') return node;
    const text = String(member.value);
    if (/^\$number(Int|Long|Double)$/.test(key)) {
      const number = parseNumber(text);
      return number === undefined ? node : literal(number);
    }
    if (key === '$oid') return objectPattern([[key, literal(text.toLowerCase())]]);
    if (key !== '$date') return node;
    const instant = canonicalTimestamp(typeof member.value === 'number' ? new Date(member.value).toISOString() : text);
    if (instant) return objectPattern([[key, literal(instant)]]);
    throw new ColdframeError(`"${text}" can never match a date, which looks like 2024-01-31T09:30:00Z.`);
  });
}
