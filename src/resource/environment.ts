import type { Reader } from '../network/address.ts';
import type { ResourceContext } from './resource.ts';

/** An `environment` key with its references filled in. A name with no value takes the tester's, if it has one. */
export function resolveEnvironment(
  written: Readonly<Record<string, string | null>> | undefined,
  reader: Reader,
  context: ResourceContext,
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(written ?? {}).flatMap(([name, text]) => {
      const value = text === null ? context.config.variables[name] : context.resolve(text, reader);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}
