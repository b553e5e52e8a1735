import type { WireRequest } from '../../clients/http/transport.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { checkHeader } from '../../http/headers.ts';
import type { HeaderMap } from '../../journal/events.ts';
import { checkOptions } from '../check-options.ts';
import { BODY_KEYS, encodeBody, encodeFields, type Fields, type HttpBody } from './body.ts';

const DEFAULT_HEADERS = { accept: '*/*', 'accept-encoding': 'gzip, deflate, br', 'user-agent': 'coldframe' };

export interface HttpRequestOptions extends HttpBody {
  /** Added to any query in the path. */
  readonly query?: Fields;
  /** These override the actor's. Null leaves one out. */
  readonly headers?: Readonly<Record<string, string | null>>;
  readonly followRedirects?: boolean;
  /** In milliseconds, for the whole exchange. Default: `timeouts.request`. */
  readonly timeout?: number;
  /** Ends the request early. */
  readonly signal?: AbortSignal;
}

export function buildRequest(
  method: string,
  url: URL,
  actorHeaders: HeaderMap,
  options: HttpRequestOptions,
): WireRequest {
  checkOptions(options, [...BODY_KEYS, 'query', 'headers', 'followRedirects', 'timeout', 'signal']);
  if (!/^[A-Z][A-Z-]*$/i.test(method)) throw new ColdframeError(`"${method}" is no HTTP method.`);
  const body = encodeBody(options);
  const headers = new Map<string, string>();
  const layers = [DEFAULT_HEADERS, { 'content-type': body?.mediaType ?? null }, actorHeaders, options.headers ?? {}];
  for (const [name, value] of layers.flatMap((layer) => Object.entries<string | null>(layer))) {
    if (value === null) headers.delete(name.toLowerCase());
    else {
      checkHeader(name, value);
      headers.set(name.toLowerCase(), String(value));
    }
  }
  if (options.multipart && body?.mediaType) {
    // Without our boundary nobody could read the body, so only a subtype such as multipart/mixed is taken over.
    const subtype = headers.get('content-type')?.match(/^multipart\/[^;]+/i)?.[0];
    headers.set('content-type', subtype ? body.mediaType.replace(/^[^;]+/, subtype) : body.mediaType);
  }
  const full = new URL(url);
  full.search = [url.search, encodeFields(options.query ?? {})].filter(Boolean).join('&');
  const mediaType = headers.get('content-type');
  return {
    method: method.toUpperCase(),
    url: full,
    headers: Object.fromEntries(headers),
    body: body && { ...body, mediaType },
  };
}
