import type { HeaderMap } from '../../journal/events.ts';
import type { WireRequest, WireResponse } from './transport.ts';

const REDIRECTS = [301, 302, 303, 307, 308];
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie', 'host'];

/** Where a response sends its caller. Undefined when it is no redirect. */
export function redirectTarget(from: URL, { status, headers: { location } }: WireResponse): URL | undefined {
  const isRedirect = REDIRECTS.includes(status) && location !== undefined && URL.canParse(location, from.href);
  return isRedirect ? new URL(location, from) : undefined;
}

/** The request that a browser would send next. */
export function redirected(request: WireRequest, status: number, url: URL): WireRequest {
  const { method } = request;
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  const isKept = (name: string): boolean =>
    !(becomesGet && name.startsWith('content-')) && !(url.origin !== request.url.origin && CREDENTIALS.includes(name));
  const headers: HeaderMap = Object.fromEntries(Object.entries(request.headers).filter(([name]) => isKept(name)));
  return becomesGet ? { method: 'GET', url, headers, body: undefined } : { ...request, url, headers };
}
