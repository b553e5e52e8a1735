import type { HeaderMap } from '../journal/events.ts';

/** HTTP/2 forbids them. Given one, grpc-js would connect again and again until the call's deadline. */
export const CONNECTION_HEADERS = [
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
];

/** An actor's headers serve HTTP requests too, and those about an HTTP/1 connection or body do not apply to a call. */
export function asMetadata(headers: HeaderMap): HeaderMap {
  return Object.fromEntries(
    Object.entries(headers).filter(([name]) => name !== 'content-length' && !CONNECTION_HEADERS.includes(name)),
  );
}
