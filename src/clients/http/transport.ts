import { type ClientRequest, Agent as HttpAgent, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { createRequire } from 'node:module';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import type { AxiosStatic } from 'axios';
import { codeOf } from '../../errors/coldframe-error.ts';
import { headersOf } from '../../http/headers.ts';
import { readBody } from '../../http/read-body.ts';
import type { HeaderMap } from '../../journal/events.ts';
import type { Payload } from '../../values/payload.ts';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

let loadedAxios: AxiosStatic | undefined;

export interface WireRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: HeaderMap;
  readonly body: Payload | undefined;
}

export interface WireResponse {
  readonly status: number;
  readonly headers: HeaderMap;
  readonly body: Payload;
}

export interface Bounds {
  readonly signal: AbortSignal;
  readonly bodySize: number;
}

/** The sockets to one service. */
export class Transport {
  readonly #newAgent: () => HttpAgent;
  readonly #keptAlive: HttpAgent;

  /** Plain HTTP without `tls`. */
  constructor(tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'servername'>) {
    const secure = tls && {
      secureContext: createSecureContext(tls),
      ...(tls.servername && { servername: tls.servername }),
    };
    this.#newAgent = () =>
      secure ? new HttpsAgent({ ...secure, keepAlive: true }) : new HttpAgent({ keepAlive: true });
    this.#keptAlive = this.#newAgent();
  }

  /**
   * A server may close an idle socket just as we write to it, and nobody can tell whether it read the request. So a
   * request that changes nothing is sent again, and any other gets a new socket: it must never arrive twice.
   */
  async send(request: WireRequest, bounds: Bounds, onRetry: () => void): Promise<WireResponse> {
    if (SAFE_METHODS.includes(request.method)) {
      try {
        return await sendThrough(this.#keptAlive, request, bounds);
      } catch (error) {
        if (!isStaleSocket(error)) throw error;
        onRetry();
      }
    }
    const agent = this.#newAgent();
    try {
      return await sendThrough(agent, request, bounds);
    } finally {
      agent.destroy();
    }
  }

  close(): void {
    this.#keptAlive.destroy();
  }
}

/** Its CommonJS build is one file, and loads in half the time of its ES modules. */
export function axios(): AxiosStatic {
  loadedAxios ??= createRequire(import.meta.url)('axios') as AxiosStatic;
  return loadedAxios;
}

function isStaleSocket(error: unknown): boolean {
  const { request } = error as { request?: ClientRequest };
  return request?.reusedSocket === true && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
}

async function sendThrough(agent: HttpAgent, request: WireRequest, bounds: Bounds): Promise<WireResponse> {
  const { method, url, headers, body } = request;
  // A bare instance has no transforms, no status errors, and none of the defaults that a user gave their own axios.
  const { status, data } = await new (axios().Axios)({}).request<IncomingMessage>({
    adapter: 'http',
    method,
    url: url.href,
    // False keeps axios from making one up.
    headers: { 'content-type': false, 'accept-encoding': false, 'user-agent': false, ...headers },
    data: body && Buffer.from(body.bytes.buffer, body.bytes.byteOffset, body.bytes.byteLength),
    httpAgent: agent,
    httpsAgent: agent,
    proxy: false,
    maxRedirects: 0,
    // Its own decompression would hide Content-Encoding.
    decompress: false,
    responseType: 'stream',
    validateStatus: null,
    signal: bounds.signal,
  });
  const abort = (): unknown => data.destroy();
  bounds.signal.addEventListener('abort', abort);
  try {
    bounds.signal.throwIfAborted();
    const received = headersOf(data);
    const payload = await readBody(data, received, bounds.bodySize).catch((error) => {
      throw codeOf(error) === 'ECONNRESET' ? new Error('the connection closed before the body was complete') : error;
    });
    // A body that ends with its connection looks complete when we cut it off.
    bounds.signal.throwIfAborted();
    return { status, headers: received, body: payload };
  } finally {
    bounds.signal.removeEventListener('abort', abort);
  }
}
