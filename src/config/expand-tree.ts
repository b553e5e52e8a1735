import { nearMiss, suggest } from '../errors/nearest.ts';
import type { KeyPath, Variables } from './config.ts';
import { expand } from './expand.ts';
import { describeProblem } from './problems.ts';
import { markReference, type Reference, spell } from './references.ts';
import type { Tree } from './tree.ts';

const KEYS_WITH_REFERENCES = ['command', 'entrypoint', 'environment', 'prepare'];

export interface Scope {
  readonly variables: Variables;
  /** The names that a reference may use. */
  readonly resources: readonly string[];
  /** Gathers the problems, so that one error can tell them all. */
  readonly problems: string[];
}

/** Expands the values, never the keys. `prefix` is the tree's own key, for messages. */
export function expandTree(root: Tree, prefix: KeyPath, scope: Scope): Tree {
  const visit = (tree: Tree, path: KeyPath): Tree => {
    if (tree.kind === 'list') return { ...tree, items: tree.items.map((item, index) => visit(item, [...path, index])) };
    if (tree.kind === 'map') {
      return {
        ...tree,
        entries: new Map([...tree.entries].map(([key, child]) => [key, visit(child, [...path, key])])),
      };
    }
    if (typeof tree.value !== 'string') return tree;
    const report = (problem: string): void => {
      scope.problems.push(describeProblem(tree.place, [...prefix, ...path], problem));
    };
    const value = expand(tree.value, {
      variables: scope.variables,
      report,
      reference(written) {
        const reference = { ...written, place: tree.place };
        const problem = referenceProblem(reference, path.map(String), scope.resources);
        if (problem) report(`uses ${spell(reference)}, but ${problem}`);
        return markReference(reference);
      },
    });
    return { ...tree, value, spelling: value };
  };
  return visit(root, []);
}

function referenceProblem({ resource }: Reference, keys: string[], resources: readonly string[]): string | undefined {
  if (!keys.some((key) => KEYS_WITH_REFERENCES.includes(key))) {
    const meant = keys.map((key) => nearMiss(key, KEYS_WITH_REFERENCES)).find(Boolean);
    const hint = meant ? ` Did you mean "${meant}"?` : '';
    return `references work only under "command", "entrypoint", "environment" and "prepare".${hint}`;
  }
  return resources.includes(resource) ? undefined : `nothing is named "${resource}". ${suggest(resource, resources)}`;
}
