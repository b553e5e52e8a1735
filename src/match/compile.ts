import { ColdframeError } from '../errors/coldframe-error.ts';
import { checkNesting } from '../values/limits.ts';
import { formatPath, type Path } from '../values/path.ts';
import { toPlain } from '../values/to-value.ts';
import { isValueObject, type Value } from '../values/value.ts';
import { arrayPattern, checkPattern, isPattern, literal, objectPattern, type Pattern } from './pattern.ts';
import { asText, valueOrHole } from './placeholder.ts';
import type { Scope } from './scope.ts';
import { onlyPlaceholder, type Part, splitTemplate } from './template.ts';
import { holePattern, patternFromParts } from './text-pattern.ts';

/** A pattern from JavaScript data, whose strings may hold placeholders. */
export function compilePattern(expected: unknown, scope: Scope): Pattern {
  return compileTree(expected, scope, splitTemplate);
}

export function compileTree(root: unknown, scope: Scope, split: (text: string) => Part[]): Pattern {
  const compile = (expected: unknown, path: Path): Pattern => {
    checkNesting(path.length);
    if (isPattern(expected)) return expected;
    if (typeof expected === 'string') return compileString(split(expected), scope);
    if (expected instanceof RegExp) {
      // Unlike test(), search() keeps no state in a global expression.
      return checkPattern(String(expected), (actual) => typeof actual === 'string' && actual.search(expected) >= 0);
    }
    const plain = toPlain(expected, path);
    if (plain === undefined) {
      throw new ColdframeError(
        `The expected value at ${formatPath(path)} is undefined. Write "{{absent}}", "{{any}}" or null.`,
      );
    }
    if (Array.isArray(plain)) return arrayPattern(Array.from(plain, (item, index) => compile(item, [...path, index])));
    if (!isValueObject(plain)) return literal(plain as Value);
    const fields = new Map<string, Pattern>();
    for (const [written, member] of Object.entries(plain)) {
      const key = compileKey(split(written), scope);
      if (fields.has(key)) throw repeatedKey(JSON.stringify(key));
      fields.set(key, compile(member, [...path, key]));
    }
    return objectPattern(fields);
  };
  return compile(root, []);
}

export function repeatedKey(quotedKey: string): ColdframeError {
  return new ColdframeError(`The key ${quotedKey} is expected twice in one object, so one would go unchecked.`);
}

function compileString(parts: readonly Part[], scope: Scope): Pattern {
  const source = onlyPlaceholder(parts);
  if (source === undefined) return patternFromParts(parts, scope, 'text');
  const meaning = valueOrHole(source, scope);
  return 'value' in meaning ? literal(meaning.value) : holePattern(meaning);
}

export function compileKey(parts: readonly Part[], scope: Scope): string {
  const texts = parts.map((part) => {
    if (typeof part === 'string') return part;
    const meaning = valueOrHole(part.source, scope);
    if ('value' in meaning) return asText(meaning.value);
    throw new ColdframeError(`{{${part.source}}} cannot stand in a key. Only variables can.`);
  });
  return texts.join('');
}
