import type { KeyPath } from './config.ts';

/** A YAML value that remembers "file:line" of the key or list item that holds it. */
export type Tree = ScalarTree | ListTree | MapTree;

export interface ScalarTree {
  readonly kind: 'scalar';
  readonly place: string;
  readonly value: string | number | boolean | null;
  /** As written: "1.10" where the value is 1.1. */
  readonly spelling: string;
}

export interface ListTree {
  readonly kind: 'list';
  readonly place: string;
  readonly items: readonly Tree[];
}

export interface MapTree {
  readonly kind: 'map';
  readonly place: string;
  readonly entries: ReadonlyMap<string, Tree>;
}

export function isNull(tree: Tree): boolean {
  return tree.kind === 'scalar' && tree.value === null;
}

export function emptyMap(place: string): MapTree {
  return { kind: 'map', place, entries: new Map() };
}

export function withKeys(map: MapTree, keep: (key: string) => boolean): MapTree {
  return { ...map, entries: new Map([...map.entries].filter(([key]) => keep(key))) };
}

export function childOf(tree: Tree, key: string | number): Tree | undefined {
  if (tree.kind === 'map') return tree.entries.get(String(key));
  return tree.kind === 'list' ? tree.items[Number(key)] : undefined;
}

export function treeAt(tree: Tree, path: KeyPath): Tree | undefined {
  return path.reduce<Tree | undefined>((parent, key) => parent && childOf(parent, key), tree);
}

/** A key that is not written falls back to its parent. */
export function placeAt(tree: Tree, path: KeyPath): string {
  return treeAt(tree, path)?.place ?? placeAt(tree, path.slice(0, -1));
}

/** Maps merge, lists replace, null removes. */
export function overlaid(base: Tree | undefined, overlay: MapTree): MapTree {
  const start = base?.kind === 'map' ? base : emptyMap(overlay.place);
  const entries = new Map(start.entries);
  for (const [key, tree] of overlay.entries) {
    if (isNull(tree)) entries.delete(key);
    else entries.set(key, tree.kind === 'map' ? overlaid(entries.get(key), tree) : tree);
  }
  return { ...start, entries };
}

type ReadScalar = (scalar: ScalarTree, path: KeyPath) => unknown;

export function toPlain(tree: Tree, read: ReadScalar = faithfulValue, path: KeyPath = []): unknown {
  if (tree.kind === 'scalar') return read(tree, path);
  if (tree.kind === 'list') return tree.items.map((item, index) => toPlain(item, read, [...path, index]));
  return Object.fromEntries([...tree.entries].map(([key, child]) => [key, toPlain(child, read, [...path, key])]));
}

/** The value, unless it would print differently from how it was written; then the text. */
export function faithfulValue({ value, spelling }: ScalarTree): ScalarTree['value'] {
  return value === null || String(value) === spelling ? value : spelling;
}
