import type { HeaderMap, JournalEvent } from '../../journal/events.ts';
import type { Value } from '../../values/value.ts';

export interface GrpcCall {
  readonly method: string;
  readonly metadata: HeaderMap;
  /** For a stream, an array of the messages so far. */
  readonly request: Value;
}

export interface LoggedCall {
  readonly call: GrpcCall;
  isOver: boolean;
}

/** Puts the calls to one mock together from their events. */
export function callsTo(mock: string, events: readonly JournalEvent[]): LoggedCall[] {
  const calls = new Map<number, LoggedCall & { readonly stream: Value[] }>();
  for (const event of events) {
    if (event.kind === 'grpc-request' && event.to === mock) {
      const stream: Value[] = [];
      const { method, metadata, message: request = stream } = event;
      calls.set(event.seq, { call: { method, metadata, request }, stream, isOver: false });
    }
    const logged = 'request' in event ? calls.get(event.request) : undefined;
    if (!logged) continue;
    if (event.kind !== 'grpc-message') logged.isOver = true;
    else if (event.direction === 'request') logged.stream.push(event.message);
  }
  return [...calls.values()];
}
