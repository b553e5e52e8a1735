import type { core } from 'zod';
import { nearMiss, suggest } from '../errors/nearest.ts';
import type { KeyPath } from './config.ts';
import { formsAt } from './schema-walk.ts';
import { type Tree, treeAt } from './tree.ts';
import { kindOf, wordExpected, wordIssue } from './word-issue.ts';

/** Takes the place of zod's own messages, to tell them from those that a schema brings. */
export const UNWORDED = '(unworded)';

type Issue = core.$ZodIssue;

/** Keys that come along with a service pasted from Compose, and for which a guess at a typo would mislead. */
const LEFT_TO_THE_LANE = ['restart', 'container_name', 'networks'];

interface Subject {
  readonly schema: core.$ZodType;
  readonly tree: Tree;
  readonly otherKeys: readonly string[];
}

interface Problem {
  readonly path: KeyPath;
  readonly text: string;
  /** What would do instead, if the value has the wrong shape altogether. */
  readonly expected?: { readonly types: readonly string[]; readonly values: readonly unknown[] };
  /** For an unknown key, the one that was probably meant. */
  readonly meant?: KeyPath;
}

export function explainIssues(issues: readonly Issue[], subject: Subject, base: KeyPath = []): Problem[] {
  const problems = issues.flatMap((issue) => explain(issue, subject, [...base, ...(issue.path as KeyPath)]));
  // A misspelt key is one mistake, not an unknown key and a missing one.
  const meant = new Set(problems.map((problem) => problem.meant?.join('\0')));
  return problems.filter(({ path }) => treeAt(subject.tree, path) || !meant.has(path.join('\0')));
}

function explain(issue: Issue, subject: Subject, path: KeyPath): Problem[] {
  const own = issue.message === UNWORDED ? undefined : issue.message;
  const found = treeAt(subject.tree, path);
  const mismatch = (types: readonly string[], values: readonly unknown[]): Problem[] => [
    { path, text: (found && own) ?? wordMismatch(types, values, found, own), expected: { types, values } },
  ];
  switch (issue.code) {
    case 'unrecognized_keys':
      return issue.keys.map((key) => unknownKey(key, subject, path, own));
    case 'invalid_type':
      return mismatch([issue.expected], []);
    case 'invalid_value':
      return mismatch([], issue.values);
    case 'invalid_key':
      return explainIssues(issue.issues, subject, path).map(({ text }) => ({ path, text: `is a name that ${text}` }));
    case 'invalid_union': {
      if (issue.errors.length === 0) return mismatch([], 'options' in issue ? (issue.options ?? []) : []);
      const branches = issue.errors.map((issues) => explainIssues(issues, subject, path));
      const misfitOf = (branch: Problem[]): Problem['expected'] =>
        branch.find((problem) => problem.expected && problem.path.length === path.length)?.expected;
      const [best] = branches.filter((branch) => !misfitOf(branch)).sort((a, b) => cost(a, subject) - cost(b, subject));
      const misfits = branches.flatMap((branch) => misfitOf(branch) ?? []);
      const values = misfits.flatMap((misfit) => misfit.values);
      const isMisspeltWord = found?.kind === 'scalar' && nearMiss(found.spelling, values.map(String)) !== undefined;
      if (best && !isMisspeltWord) return own && found?.kind === 'scalar' ? [{ path, text: own }] : best;
      return mismatch(
        misfits.flatMap((misfit) => misfit.types),
        values,
      );
    }
    default:
      return [{ path, text: own ?? wordIssue(issue) }];
  }
}

/** How badly a branch of a union fits. A key that it does not know counts for more than a bad value. */
function cost(problems: readonly Problem[], { tree }: Subject): number {
  const costOf = ({ path, expected, meant }: Problem): number => {
    const isAnotherKind = expected?.values.length === 1 && expected.types.length === 0;
    if (isAnotherKind) return 100;
    return meant || !treeAt(tree, path) ? 10 : 1;
  };
  return problems.reduce((sum, problem) => sum + costOf(problem), 0);
}

function unknownKey(key: string, { schema, tree, otherKeys }: Subject, path: KeyPath, own?: string): Problem {
  const known = formsAt(schema, tree, path).flatMap((form) => (form.type === 'object' ? Object.keys(form.shape) : []));
  if (path.length === 0) known.unshift(...otherKeys);
  if (LEFT_TO_THE_LANE.includes(key) && known.includes('pull_policy') && !known.includes(key)) {
    return { path: [...path, key], text: "is Compose's, and here the lane decides it. Remove it" };
  }
  const text = known.includes(key)
    ? 'cannot be used with the keys beside it'
    : `is not a known key. ${suggest(key, known)}`;
  return { path: [...path, key], text: own ?? text, meant: [...path, nearMiss(key, known) ?? key] };
}

function wordMismatch(types: readonly string[], values: readonly unknown[], found?: Tree, own?: string): string {
  const expected = wordExpected(types, values);
  if (!found) {
    if (own) return own.startsWith('must ') ? `is missing. It ${own}` : own;
    return expected ? `is missing. It must be ${expected}` : 'is missing';
  }
  if (!expected) return 'is not valid';
  if (found.kind !== 'scalar' || found.value === null || values.length === 0) {
    return `must be ${expected}, not ${kindOf(found)}`;
  }
  const advice = suggest(found.spelling, values.map(String));
  const isClose = advice.startsWith('Did');
  return `cannot be "${found.spelling}". ${isClose ? advice : `It must be ${expected}`}`;
}
