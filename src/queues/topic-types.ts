import { messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import type { MessageType } from '../proto/index.ts';
import type { ResourceContext } from '../resource/resource.ts';
import type { QueueOptions } from './keys.ts';
import type { TopicSyntax } from './topics.ts';

/** The Protobuf type of each filter in the key `protobuf`. */
export async function loadTopicTypes(
  { topics, proto, proto_paths, protobuf }: QueueOptions,
  syntax: TopicSyntax,
  context: ResourceContext,
): Promise<[filter: string, type: MessageType][]> {
  const { declaration } = context;
  if (Object.keys(protobuf).length === 0) {
    if (proto)
      throw declaration.error(['proto'], 'needs "protobuf" beside it, which gives each topic its message type');
    return [];
  }
  if (!proto) throw declaration.error(['protobuf'], 'needs "proto" beside it, which names the .proto files');
  const { loadConfiguredProto } = await import('../proto/keys.ts');
  const schema = loadConfiguredProto({ proto, proto_paths }, context);
  return Object.entries(protobuf).map(([filter, name]) => {
    if (!topics.some((topic) => syntax.covers(topic, filter) || syntax.covers(filter, topic))) {
      throw declaration.error(['protobuf', filter], `is not among the "topics". ${suggest(filter, topics)}`);
    }
    try {
      return [filter, schema.message(name)];
    } catch (error) {
      throw declaration.error(['protobuf', filter], `cannot be used. ${messageOf(error)}`);
    }
  });
}
