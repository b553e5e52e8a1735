import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import type { ResourceContext } from '../resource/resource.ts';
import { loadProto } from './load.ts';
import type { ProtoSchema } from './schema.ts';

export interface ProtoKeys {
  readonly proto?: readonly string[];
  readonly proto_paths?: readonly string[];
}

/** The schema that a resource's `proto` and `proto_paths` keys name. */
export function loadConfiguredProto(
  { proto = [], proto_paths = [] }: ProtoKeys,
  context: ResourceContext,
): ProtoSchema {
  try {
    return loadProto(proto.map(context.path), proto_paths.map(context.path));
  } catch (error) {
    const place = context.declaration.place('proto');
    throw new ColdframeError(`Cannot load the proto files of "${context.name}" (${place}). ${messageOf(error)}`);
  }
}
