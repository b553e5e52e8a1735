import type { Declaration, Section } from './config.ts';
import { describeProblem, problemsError } from './problems.ts';
import { emptyMap, isNull, type MapTree, placeAt, type Tree, toPlain, withKeys } from './tree.ts';
import { validate } from './validate.ts';
import { kindOf } from './word-issue.ts';

export const SECTIONS: readonly Section[] = ['mocks', 'databases', 'queues', 'resources', 'services'];

export interface Entry {
  readonly section: Section;
  readonly name: string;
  readonly tree: Tree;
}

/** `x-*` keys hold anchors and notes, as in Compose. */
export function withoutExtensions(map: MapTree): MapTree {
  return withKeys(map, (key) => !key.startsWith('x-'));
}

/** The entries of every section, in the order written. */
export function findEntries(root: MapTree, problems: string[]): Entry[] {
  const mapOf = (tree: Tree, key: string[]): MapTree => {
    if (tree.kind === 'map') return tree;
    if (!isNull(tree)) problems.push(describeProblem(tree.place, key, `must be a map, not ${kindOf(tree)}`));
    return emptyMap(tree.place);
  };
  const entries = new Map<string, Entry>();
  for (const [key, sectionTree] of root.entries) {
    const section = SECTIONS.find((known) => known === key);
    if (!section) continue;
    for (const [name, tree] of mapOf(sectionTree, [section]).entries) {
      const problem = nameProblem(name, entries.get(name));
      if (problem) problems.push(describeProblem(tree.place, [section, name], problem));
      else entries.set(name, { section, name, tree: withoutExtensions(mapOf(tree, [section, name])) });
    }
  }
  return [...entries.values()];
}

function nameProblem(name: string, taken: Entry | undefined): string | undefined {
  if (taken) return `has the same name as ${taken.section}.${name} (${taken.tree.place}). Rename one of them`;
  return /^[\w-]+$/.test(name) ? undefined : 'needs a name of only letters (a-z, A-Z), digits, "_" and "-"';
}

export function declare({ section, name, tree }: Entry): Declaration {
  return {
    name,
    section,
    raw: toPlain(tree) as Declaration['raw'],
    place: (...key) => placeAt(tree, key),
    parse: (schema) => validate(schema, tree, [section, name]),
    error: (key, problem) => problemsError([describeProblem(placeAt(tree, key), [section, name, ...key], problem)]),
  };
}
