import { findProgram } from '../../files/find-program.ts';
import { lookFor } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';

/** The program that the `binary` key names, or else the first of the usual ones that is installed. */
export function findServer(
  binary: string | undefined,
  usual: readonly string[],
  context: ResourceContext,
): string | undefined {
  if (binary === undefined) return usual.map((name) => lookFor(name, context)).find(Boolean);
  const found = /[\\/]/.test(binary) ? findProgram(context.path(binary)) : lookFor(binary, context);
  if (found) return found;
  throw context.declaration.error(['binary'], `names "${binary}", which is not a program that can be run`);
}
