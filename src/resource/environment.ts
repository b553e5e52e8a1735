import type { Reader } from '../network/address.ts';
import { learnVariables } from '../secrets/variables.ts';
import type { ResourceContext } from './resource.ts';

/** An `environment` key with its references filled in. A name with no value takes the tester's, if it has one. */
export function resolveEnvironment(
  written: Readonly<Record<string, string | null>> | undefined,
  reader: Reader,
  context: ResourceContext,
): Record<string, string> {
  const entries = Object.entries(written ?? {}).flatMap(([name, text]): [string, string][] => {
    const value = text === null ? context.config.variables[name] : context.resolve(text, reader);
    return value === undefined ? [] : [[name, value]];
  });
  learnVariables(entries, context.config.settings.secrets);
  return Object.fromEntries(entries);
}
