import { ColdframeError, indent, messageOf } from '../errors/coldframe-error.ts';
import { parseForm } from '../values/form.ts';
import { jsonTokens, parseJson } from '../values/parse-json.ts';
import type { Value } from '../values/value.ts';
import { parseYaml } from '../values/yaml.ts';
import { compileKey, compileTree, repeatedKey } from './compile.ts';
import { arrayPattern, objectPattern, type Pattern } from './pattern.ts';
import type { Scope } from './scope.ts';
import { cut } from './show.ts';
import { MaskedText } from './template.ts';
import { patternFromParts, textPattern } from './text-pattern.ts';

export type PatternFormat = 'json' | 'yaml' | 'text' | 'xml' | 'form';

/** A pattern from a doc string. `text` and `xml` expect a string, and `form` expects what `parseForm` gives. */
export function parsePattern(text: string, format: PatternFormat, scope: Scope): Pattern {
  if (format === 'text' || format === 'xml') return textPattern(text, scope, format);
  const masked = new MaskedText(text);
  if (format === 'form') return formPattern(masked, scope);
  const parsed = masked.parse(format === 'yaml' ? parseYaml : () => parseExpectedJson(masked, text));
  return compileTree(parsed, scope, masked.split);
}

function parseExpectedJson(masked: MaskedText, written: string): Value {
  const json = masked.replaceInJson((token, role) => (role === 'bare' ? `"${token}"` : token));
  let value: Value;
  try {
    value = parseJson(json);
  } catch (error) {
    // The parser's excerpts and offsets are those of the masked text.
    const reason = json === written ? messageOf(error) : messageOf(error).replace(/, (\.\.\.)?".*| at position.*/s, '');
    const hint = /^\s*\p{L}/u.test(written) ? '\nText goes in double quotes, and null is written {{null}}.' : '';
    throw new ColdframeError(`The expected value is not valid JSON: ${reason}\n${indent(cut(written, 2000))}${hint}`);
  }
  refuseRepeatedKeys(json);
  return value;
}

function refuseRepeatedKeys(json: string): void {
  const openObjects: Set<string>[] = [];
  let previous = '';
  for (const [token] of jsonTokens(json)) {
    if (token === '{') openObjects.push(new Set());
    if (token === '}') openObjects.pop();
    if (token === ':') {
      const key: string = JSON.parse(previous);
      if (openObjects.at(-1)?.has(key)) throw repeatedKey(previous);
      openObjects.at(-1)?.add(key);
    }
    previous = token;
  }
}

function formPattern(masked: MaskedText, scope: Scope): Pattern {
  const compile = (text: string): Pattern => patternFromParts(masked.split(text), scope, 'text');
  return objectPattern(
    Object.entries(parseForm(masked.text.replace(/\r?\n/g, '&'))).map(([name, value]) => [
      compileKey(masked.split(name), scope),
      typeof value === 'string' ? compile(value) : arrayPattern(value.map(compile)),
    ]),
  );
}
