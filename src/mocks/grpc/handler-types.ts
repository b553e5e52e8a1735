import type { HeaderMap } from '../../journal/events.ts';

/** In all metadata, the value of a name that ends in -bin is base64. */
export interface GrpcHandlerCall {
  readonly metadata: HeaderMap;
  /** Aborts when the call is over: answered, cancelled or past its deadline. */
  readonly signal: AbortSignal;
  /** Only before the first message. */
  sendMetadata(metadata: HeaderMap): void;
  setTrailers(trailers: HeaderMap): void;
}

/**
 * By method, such as "pricing.v1.Pricing/Quote". Give `request` your own type: one message, or an AsyncIterable of them.
 * Return one message, or for a stream an array or a generator.
 */
export type GrpcHandlers = Readonly<Record<`${string}/${string}`, (request: never, call: GrpcHandlerCall) => unknown>>;
