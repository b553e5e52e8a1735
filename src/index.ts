export { z } from 'zod';
export { type Action, type Condition, defineAction, defineCondition } from './actions/action.ts';
export { type Behaviour, defineBehaviour, type SimulatedClient } from './actions/behaviour.ts';
export { Role } from './actions/role.ts';
export type { Config, Declaration } from './config/config.ts';
export { ColdframeError } from './errors/coldframe-error.ts';
export type { GrpcStatus } from './grpc/status.ts';
export type { EventData, EventKind, HeaderMap, JournalEvent } from './journal/events.ts';
export type { Journal } from './journal/journal.ts';
export type { LaneOptions } from './lane/assemble.ts';
export { Lane } from './lane/lane.ts';
export { literal, type Mode, type Pattern, Scope } from './match/index.ts';
export { GrpcError } from './mocks/grpc/grpc-error.ts';
export type { GrpcHandlerCall, GrpcHandlers } from './mocks/grpc/handler-types.ts';
export type { Email } from './mocks/smtp/email.ts';
export type { Reader } from './network/address.ts';
export {
  defineResource,
  type Endpoint,
  type Resource,
  type ResourceContext,
  type ResourceKind,
  type ScenarioIdentity,
} from './resource/resource.ts';
export { UnavailableError } from './resource/unavailable.ts';
export type { Actor } from './scenario/actor.ts';
export type { Claim, Wait } from './scenario/claim.ts';
export type { DatabaseHandle, QueryResponse } from './scenario/database-handle.ts';
export type { GrpcCall } from './scenario/grpc/calls.ts';
export type { GrpcCallOptions, GrpcClient } from './scenario/grpc/client.ts';
export type { GrpcCallFilter, GrpcMock, GrpcReply } from './scenario/grpc/mock.ts';
export type { GrpcResponse } from './scenario/grpc/response.ts';
export type { HttpCall } from './scenario/http/calls.ts';
export type { HttpClient } from './scenario/http/client.ts';
export type { HttpMock } from './scenario/http/mock.ts';
export type { HttpReply } from './scenario/http/reply.ts';
export type { HttpRequestOptions } from './scenario/http/request.ts';
export type { HttpResponse } from './scenario/http/response.ts';
export type { LinkHandle } from './scenario/link-handle.ts';
export type { MailMock } from './scenario/mail-mock.ts';
export type { CollectionHandle } from './scenario/mongodb/collection-handle.ts';
export type { MongodbHandle } from './scenario/mongodb/mongodb-handle.ts';
export type { MessageWait } from './scenario/queue/expectation.ts';
export type { QueueMessage } from './scenario/queue/message.ts';
export type { OutgoingMessage } from './scenario/queue/outgoing.ts';
export type { QueueHandle } from './scenario/queue/queue-handle.ts';
export type { KeyHandle } from './scenario/redis/key-handle.ts';
export type { RedisHandle } from './scenario/redis/redis-handle.ts';
export type { Response } from './scenario/response.ts';
export type { Scenario, ScenarioInfo } from './scenario/scenario.ts';
export type { ServiceHandle } from './scenario/service-handle.ts';
export type { TableHandle } from './scenario/table-handle.ts';
export type { Payload } from './values/payload.ts';
export { ExactNumber, type Value, type ValueObject } from './values/value.ts';
