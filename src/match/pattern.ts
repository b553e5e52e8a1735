import { checkNesting } from '../values/limits.ts';
import type { Path } from '../values/path.ts';
import { type ExactNumber, isValueArray, isValueObject, type Value } from '../values/value.ts';
import { cut, showValue } from './show.ts';

// Tells a pattern from expected data that happens to have a key "kind".
const BRAND: unique symbol = Symbol.for('coldframe.pattern');
interface Branded {
  readonly [BRAND]: true;
}

export type Scalar = null | boolean | number | ExactNumber | string;
export type Capture = readonly [name: string, value: Value];

export interface LiteralPattern extends Branded {
  readonly kind: 'literal';
  readonly value: Scalar;
}
export interface ObjectPattern extends Branded {
  readonly kind: 'object';
  readonly fields: ReadonlyMap<string, Pattern>;
}
export interface ArrayPattern extends Branded {
  readonly kind: 'array';
  readonly items: readonly Pattern[];
}
export interface CheckPattern extends Branded {
  readonly kind: 'check';
  readonly description: string;
  /** Gets undefined for a missing key. */
  readonly test: (actual: Value | undefined) => boolean;
  readonly capture?: string;
}
export interface TextPattern extends Branded {
  readonly kind: 'text';
  readonly description: string;
  /** The captures, or undefined when the text does not fit. */
  readonly read: (text: string, anywhere: boolean) => readonly Capture[] | undefined;
}

/** What is expected of a value. Variables are already resolved. */
export type Pattern = LiteralPattern | ObjectPattern | ArrayPattern | CheckPattern | TextPattern;

export function isPattern(value: unknown): value is Pattern {
  return typeof value === 'object' && value !== null && BRAND in value;
}

/** Expects this value. Nothing in it is read as a placeholder. */
export function literal(value: Value): Pattern {
  const build = (member: Value, depth: number): Pattern => {
    checkNesting(depth);
    if (isValueArray(member)) return arrayPattern(member.map((item) => build(item, depth + 1)));
    if (!isValueObject(member)) return { [BRAND]: true, kind: 'literal', value: member };
    return objectPattern(Object.entries(member).map(([key, field]) => [key, build(field, depth + 1)]));
  };
  return build(value, 0);
}

export function objectPattern(fields: Iterable<readonly [string, Pattern]>): ObjectPattern {
  return { [BRAND]: true, kind: 'object', fields: new Map(fields) };
}

export function arrayPattern(items: readonly Pattern[]): ArrayPattern {
  return { [BRAND]: true, kind: 'array', items };
}

/** A check of your own. A failure reads "expected DESCRIPTION, got …". */
export function checkPattern(description: string, test: CheckPattern['test'], capture?: string): CheckPattern {
  return { [BRAND]: true, kind: 'check', description, test, capture };
}

export function readerPattern(description: string, read: TextPattern['read']): TextPattern {
  return { [BRAND]: true, kind: 'text', description, read };
}

/** Rebuilds a pattern from the leaves up. `transform` sees every node, with its children already transformed. */
export function mapPattern(pattern: Pattern, transform: (node: Pattern, path: Path) => Pattern): Pattern {
  const visit = (node: Pattern, path: Path): Pattern => {
    if (node.kind === 'array') {
      return transform(arrayPattern(node.items.map((item, index) => visit(item, [...path, index]))), path);
    }
    if (node.kind !== 'object') return transform(node, path);
    return transform(objectPattern([...node.fields].map(([key, field]) => [key, visit(field, [...path, key])])), path);
  };
  return visit(pattern, []);
}

/** One line of bounded length, for messages. */
export function describePattern(pattern: Pattern): string {
  switch (pattern.kind) {
    case 'literal':
      return showValue(pattern.value);
    case 'array':
      return cut(`[${pattern.items.map(describePattern).join(',')}]`);
    case 'object':
      return cut(`{${[...pattern.fields].map(([key, field]) => `${showValue(key)}:${describePattern(field)}`)}}`);
    default:
      return cut(pattern.description);
  }
}
