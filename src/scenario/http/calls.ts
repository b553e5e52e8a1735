import { bodyValue } from '../../http/body-value.ts';
import type { HeaderMap, JournalEvent } from '../../journal/events.ts';
import { type MockRequest, partsOf, targetOf } from '../../mocks/http/route.ts';
import type { Value } from '../../values/value.ts';

const MOST_LISTED = 8;

export interface HttpCall {
  readonly method: string;
  readonly path: string;
  readonly query: Readonly<Record<string, string | readonly string[]>>;
  readonly headers: HeaderMap;
  /** JSON and forms as data, and other text as text. */
  readonly body: Value | undefined;
  readonly bytes: Uint8Array;
}

export function requestsTo(mock: string, events: readonly JournalEvent[]): MockRequest[] {
  return events.flatMap((event) => (event.kind === 'http-request' && event.to === mock ? [event] : []));
}

export function toCall(request: MockRequest): HttpCall {
  const { method, headers, body } = request;
  return { method, ...partsOf(request), headers, body: bodyValue(body), bytes: body.bytes };
}

/** A sentence on what a mock received. */
export function listRequests(requests: readonly MockRequest[]): string {
  if (requests.length === 0) return 'It received no call at all.';
  const listed = requests.slice(0, MOST_LISTED).map((request) => `${request.method} ${targetOf(request)}`);
  const more = requests.length > MOST_LISTED ? ` and ${requests.length - MOST_LISTED} more` : '';
  return `It received: ${listed.join(', ')}${more}.`;
}
