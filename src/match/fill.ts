import { ColdframeError } from '../errors/coldframe-error.ts';
import { stringifyJson } from '../values/json.ts';
import { checkNesting } from '../values/limits.ts';
import { isValueArray, isValueObject, type Value } from '../values/value.ts';
import { parseYaml } from '../values/yaml.ts';
import { escapeUrl, escapeXml } from './escaping.ts';
import { asText, valueToSend } from './placeholder.ts';
import type { Scope } from './scope.ts';
import { joinTemplate, MaskedText, onlyPlaceholder, type Part, splitTemplate } from './template.ts';

export type FillContext = 'text' | 'url' | 'json' | 'xml' | 'form';

/** Replaces the placeholders, each escaped for where it stands, and changes nothing else. */
export function fillText(text: string, scope: Scope, context: FillContext = 'text'): string {
  if (context === 'url') refuseOtherSyntax(text, scope);
  if (!text.includes('{{')) return text;
  if (context === 'json') return fillJson(new MaskedText(text), scope);
  const parts = splitTemplate(text);
  // A lone placeholder is the whole URL or document, such as a remembered Location.
  if (context === 'text' || onlyPlaceholder(parts) !== undefined) return fillParts(parts, scope);
  if (context === 'url') return fillUrl(parts, scope);
  return fillParts(parts, scope, context === 'xml' ? escapeXml : escapeUrl);
}

/** Fills the strings and keys of parsed data. A string that is exactly one placeholder takes its value's type. */
export function fillValue(value: Value, scope: Scope): Value {
  return fillTree(value, scope, splitTemplate, 0);
}

/** Parses and fills YAML in which placeholders need no quotes. */
export function fillYaml(text: string, scope: Scope): Value {
  const masked = new MaskedText(text);
  return fillTree(masked.parse(parseYaml), scope, masked.split, 0);
}

/** With another tool's placeholder a request would get a 404, which may be just what the scenario expects. */
function refuseOtherSyntax(url: string, scope: Scope): void {
  for (const [written, name = ''] of url.matchAll(/\$?(?<!\{)\{([\w-]+)\}/g)) {
    if (!scope.has(name)) continue;
    throw new ColdframeError(`${written} in "${url}" is no placeholder. Write {{${name}}}, or %7B for a brace.`);
  }
}

function fillParts(parts: readonly Part[], scope: Scope, encode = (text: string): string => text): string {
  return parts
    .map((part) => (typeof part === 'string' ? part : encode(asText(valueToSend(part.source, scope)))))
    .join('');
}

function fillUrl(parts: readonly Part[], scope: Scope): string {
  const url = fillParts(parts, scope, escapeUrl);
  const template = joinTemplate(parts);
  const dotSegments = (text: string): number => (text.split('?', 1)[0]?.match(/(?<=^|\/)\.\.?(?=\/|$)/g) ?? []).length;
  // No escaping protects these: URL parsers resolve "%2E%2E" too.
  if (dotSegments(url) <= dotSegments(template)) return url;
  throw new ColdframeError(`"${template}" becomes "${url}", where a value of "." or ".." would lead to another path.`);
}

function fillJson(masked: MaskedText, scope: Scope): string {
  return masked.replaceInJson((token, role) => {
    const parts = masked.split(role === 'bare' ? token : token.slice(1, -1));
    const source = onlyPlaceholder(parts);
    if (source !== undefined && role !== 'key') return stringifyJson(valueToSend(source, scope));
    return `"${fillParts(parts, scope, (text) => JSON.stringify(text).slice(1, -1))}"`;
  });
}

function fillTree(value: Value, scope: Scope, split: (text: string) => Part[], depth: number): Value {
  checkNesting(depth);
  const fill = (member: Value): Value => fillTree(member, scope, split, depth + 1);
  if (isValueArray(value)) return value.map(fill);
  if (isValueObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [fillParts(split(key), scope), fill(member)]),
    );
  }
  if (typeof value !== 'string') return value;
  const parts = split(value);
  const source = onlyPlaceholder(parts);
  return source === undefined ? fillParts(parts, scope) : valueToSend(source, scope);
}
