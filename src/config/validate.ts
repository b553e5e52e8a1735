import type { ZodType } from 'zod';
import type { KeyPath } from './config.ts';
import { explainIssues, UNWORDED } from './explain-issues.ts';
import { describeProblem, problemsError } from './problems.ts';
import { formsAt } from './schema-walk.ts';
import { faithfulValue, placeAt, type ScalarTree, type Tree, toPlain } from './tree.ts';

/** `prefix` is the tree's own key. `otherKeys` are valid at its top too, but are read elsewhere. */
export function validate<T>(schema: ZodType<T>, tree: Tree, prefix: KeyPath, otherKeys: readonly string[] = []): T {
  const input = toPlain(tree, (scalar, path) => {
    if (scalar.value === null || typeof scalar.value === 'string') return scalar.value;
    return asWanted(
      scalar,
      formsAt(schema, tree, path).map(({ type }) => type),
    );
  });
  const result = schema.safeParse(input, { error: () => UNWORDED });
  if (result.success) return result.data;
  const problems = explainIssues(result.error.issues, { schema, tree, otherKeys });
  throw problemsError(
    problems.map(({ path, text }) => describeProblem(placeAt(tree, path), [...prefix, ...path], text)),
  );
}

/** YAML reads 1.10 as a number. Only the schema knows whether it is one, or a version that must keep its zero. */
function asWanted(scalar: ScalarTree, types: readonly string[]): unknown {
  // A schema that takes null and maps as well as text takes any data, such as a JSON body.
  const isData = types.includes('null') && types.includes('record');
  if (types.includes('string') && !isData) {
    return types.includes(typeof scalar.value) ? faithfulValue(scalar) : scalar.spelling;
  }
  const hasLostDigits = /^[-+]?\d+$/.test(scalar.spelling) && !Number.isSafeInteger(scalar.value);
  return hasLostDigits ? scalar.spelling : scalar.value;
}
