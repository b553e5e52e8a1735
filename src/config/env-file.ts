import { displayPath } from '../files/display-path.ts';
import { readText } from '../files/read-text.ts';
import type { Variables } from './config.ts';
import { parseAssignments } from './env-syntax.ts';
import { expand, variableValue } from './expand.ts';
import { describeProblem, throwProblems } from './problems.ts';
import { markReference, spell } from './references.ts';

export interface EnvFileOptions {
  /** Whether values may hold references, as in a service's `env_file`. */
  readonly references?: boolean;
  /** Completes "Cannot read …". */
  readonly purpose?: string;
  /** Variables that the file sees until it sets them itself, such as those of earlier files. */
  readonly earlier?: Variables;
  /** Passes over the lines that set one of `variables`, so what those lines need may be unset. */
  readonly keepVariables?: boolean;
}

/** What the file sets. As in Compose, `$NAME` in a value is looked up in `variables`, and then in the lines above. */
export function readEnvFile(path: string, variables: Variables, options: EnvFileOptions = {}): Record<string, string> {
  const source = readText(path, options.purpose ?? 'the env file');
  const visible: Record<string, string> = Object.assign(Object.create(null), options.earlier, variables);
  const values = new Map<string, string>();
  const problems: string[] = [];
  for (const { name, place, template } of parseAssignments(source, displayPath(path))) {
    if (options.keepVariables && Object.hasOwn(variables, name)) continue;
    const report = (problem: string): void => void problems.push(describeProblem(place, [name], problem));
    const value =
      template === undefined
        ? variableValue(visible, name)
        : expand(template, {
            variables: visible,
            report,
            reference(reference) {
              const placed = { ...reference, place };
              if (!options.references) {
                report(
                  `uses ${spell(placed)}, but "env_files" are read before anything has an address. Move it to a service's "environment" or "env_file"`,
                );
              }
              return markReference(placed);
            },
          });
    if (value === undefined) continue;
    values.set(name, value);
    if (!Object.hasOwn(variables, name)) visible[name] = value;
  }
  throwProblems(problems);
  return Object.fromEntries(values);
}
