import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import type { ProtoMethod } from './schema.ts';

/** One side of a call: an array where that side is a stream, and else one message. Undefined is an empty one of either. */
export function encodeMessages(method: ProtoMethod, side: 'request' | 'response', written: unknown): Buffer[] {
  const type = method[side];
  if (!(side === 'request' ? method.streamsRequests : method.streamsResponses)) {
    return [written === undefined ? Buffer.alloc(0) : type.encode(written)];
  }
  if (written !== undefined && !Array.isArray(written)) {
    throw new ColdframeError(`The ${side} of ${method.name} is a stream, so write it as an array of messages.`);
  }
  return (written ?? []).map((message: unknown, index: number) => {
    try {
      return type.encode(message);
    } catch (error) {
      throw new ColdframeError(`Message ${index + 1} of the stream: ${messageOf(error)}`);
    }
  });
}
