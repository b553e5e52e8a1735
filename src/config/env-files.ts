import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import type { KeyPath, Variables } from './config.ts';
import { readEnvFile } from './env-file.ts';
import { variableValue } from './expand.ts';
import { expandTree } from './expand-tree.ts';
import { flag, oneOrMany } from './fields.ts';
import { throwProblems } from './problems.ts';
import { isNull, placeAt, type Tree, toPlain } from './tree.ts';
import { validate } from './validate.ts';

const path = z.string().min(1);
const file = z.union([
  path.transform((written) => ({ path: written, when: undefined, required: true })),
  z.strictObject({
    path,
    when: z
      .string()
      .regex(/^[A-Za-z_]\w*$/, 'must be the bare name of a variable, such as CI')
      .optional(),
    required: flag.default(true),
  }),
]);

export const envFilesSchema = oneOrMany(z.union([file, z.strictObject({ one_of: z.array(file).min(1) })]));

/** What the files of `env_files` set. They see `fixed`, which wins over them, and `defaults`, which does not. */
export function loadEnvFiles(
  tree: Tree | undefined,
  directory: string,
  fixed: Variables,
  defaults: Variables,
): Variables {
  if (!tree || isNull(tree)) return {};
  let loaded: Variables = {};
  for (const [index, entry] of validate(envFilesSchema, tree, ['env_files']).entries()) {
    const entryKey = tree.kind === 'list' ? [index] : [];
    const stillUnset = Object.entries(defaults).filter(([name]) => !loaded[name]);
    const earlier = { ...loaded, ...Object.fromEntries(stillUnset) };
    const variables = { ...earlier, ...fixed };
    for (const [position, choice] of ('one_of' in entry ? entry.one_of : [entry]).entries()) {
      if (choice.when && !variableValue(variables, choice.when)) continue;
      const key = 'one_of' in entry ? [...entryKey, 'one_of', position] : entryKey;
      const place = placeAt(tree, key);
      // Only now, since the path of a file that does not apply may use variables that are not set.
      const chosen = resolve(directory, expandPath(choice.path, place, ['env_files', ...key], variables));
      if (!choice.required && !existsSync(chosen)) continue;
      loaded = {
        ...loaded,
        ...readEnvFile(chosen, fixed, { earlier, keepVariables: true, purpose: `the env file (named at ${place})` }),
      };
      break;
    }
  }
  return loaded;
}

function expandPath(written: string, place: string, key: KeyPath, variables: Variables): string {
  const problems: string[] = [];
  const scalar: Tree = { kind: 'scalar', place, value: written, spelling: written };
  const expanded = expandTree(scalar, key, { variables, resources: [], problems });
  throwProblems(problems);
  return String(toPlain(expanded));
}
