// This folder loads protobufjs, so import it on demand, or only its types.
export { loadProto } from './load.ts';
export type { MessageType, Spelling } from './message-type.ts';
export type { ProtoMethod, ProtoSchema } from './schema.ts';
