import { isNumeric, numberKey } from '../values/number.ts';
import type { Path } from '../values/path.ts';
import { memberOf, type Value } from '../values/value.ts';
import type { Pattern, Scalar } from './pattern.ts';

/**
 * For each pattern, the indexes of the elements that hold all of its literal values: only those can match it.
 * Patterns with literals in the same places share one hash table, and those with equal literals share one list.
 */
export function findCandidates(patterns: readonly Pattern[], elements: readonly Value[]): (readonly number[])[] {
  const tables = new Map<string, Map<string, number[]>>();
  return patterns.map((pattern) => {
    const leaves = [...literalLeaves(pattern, [])];
    const paths = leaves.map(([path]) => path);
    const places = JSON.stringify(paths);
    const table = tables.get(places) ?? hashElements(elements, paths);
    tables.set(places, table);
    return table.get(hashKey(leaves.map(([, value]) => value))) ?? [];
  });
}

function* literalLeaves(pattern: Pattern, path: Path): Generator<[Path, Scalar]> {
  if (pattern.kind === 'literal') yield [path, pattern.value];
  if (pattern.kind !== 'object' && pattern.kind !== 'array') return;
  const children = pattern.kind === 'object' ? pattern.fields : pattern.items.entries();
  for (const [key, child] of children) yield* literalLeaves(child, [...path, key]);
}

function hashElements(elements: readonly Value[], paths: readonly Path[]): Map<string, number[]> {
  const table = new Map<string, number[]>();
  for (const [index, element] of elements.entries()) {
    const key = hashKey(paths.map((path) => path.reduce<Value | undefined>(memberOf, element)));
    const indexes = table.get(key) ?? [];
    indexes.push(index);
    table.set(key, indexes);
  }
  return table;
}

/** Equal values give equal keys. A collision costs only a comparison. */
function hashKey(values: readonly (Value | undefined)[]): string {
  return values.map((it) => (isNumeric(it) ? numberKey(it) : typeof it === 'object' ? '' : String(it))).join('\0');
}
