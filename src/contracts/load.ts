import type { OpenApiOptions } from '../config/openapi-keys.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { ResourceContext } from '../resource/resource.ts';
import type { Contract } from './contract.ts';

/** The only way into this folder at run time, so that a lane with no `openapi` key loads none of it. */
export async function loadContract(
  options: OpenApiOptions | undefined,
  context: ResourceContext,
): Promise<Contract | undefined> {
  if (!options) return undefined;
  const { Contract } = await import('./contract.ts');
  try {
    return new Contract(context.name, { ...options, file: context.path(options.file) });
  } catch (error) {
    if (!(error instanceof ColdframeError)) throw error;
    const place = context.declaration.place('openapi');
    throw new ColdframeError(`Cannot load the contract of "${context.name}" (${place}). ${error.message}`);
  }
}
