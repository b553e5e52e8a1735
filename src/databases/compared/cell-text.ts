import { ColdframeError } from '../../errors/coldframe-error.ts';
import { parseJson, stringifyJson } from '../../values/json.ts';
import { ExactNumber, isValueObject, type Value } from '../../values/value.ts';

/** A column that is declared as JSON may still hold other text. */
export function jsonOrText(text: string): Value {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

/** A query's parameter, with long numbers as their digits, and lists and maps as JSON. */
export function scalarParameter(value: unknown): unknown {
  if (value instanceof ExactNumber) return value.toString();
  if (value instanceof Date || value instanceof Uint8Array) return value;
  return Array.isArray(value) || isValueObject(value) ? stringifyJson(value) : (value ?? null);
}

export function refuseRepeatedColumns(names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined)
    throw new ColdframeError(`The query gives two columns named "${repeated}". Rename one with AS.`);
}
