import type { ServiceOptions } from '../config/service-keys.ts';
import { loadContract } from '../contracts/load.ts';
import type { ProtoSchema } from '../proto/index.ts';
import type { Resource, ResourceContext } from '../resource/resource.ts';

export async function loadSchema(options: ServiceOptions, context: ResourceContext): Promise<ProtoSchema | undefined> {
  return options.proto ? (await import('../proto/keys.ts')).loadConfiguredProto(options, context) : undefined;
}

/** What `coldframe doctor` can tell of a service's OpenAPI and .proto files. It runs no `prepare`, which may fetch the latter. */
export function apiFilesDiagnosis(options: ServiceOptions, context: ResourceContext): Resource['diagnose'] {
  const { openapi, proto, prepare } = options;
  const keys = [...(openapi ? ['"openapi"'] : []), ...(proto && !prepare ? ['"proto"'] : [])];
  if (keys.length === 0) return undefined;
  return async () => {
    await loadContract(openapi, context);
    if (!prepare) await loadSchema(options, context);
    return `the files of ${keys.join(' and ')} load`;
  };
}
