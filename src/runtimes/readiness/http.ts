import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { ConnectionOptions } from 'node:tls';
import type { Address } from '../../network/address.ts';
import type { ReadyCheck } from './check.ts';

const LONGEST_BODY = 1 << 20;

export interface HttpCheck {
  url(address: Address): string;
  readonly method: string;
  /** Default: any of 200 to 299. */
  readonly status?: number;
  /** Text that the body must hold. */
  readonly body?: string;
  readonly tls?: ConnectionOptions;
}

export function httpCheck(check: HttpCheck): ReadyCheck {
  return ({ address }) => {
    const url = new URL(check.url(address));
    return {
      waitingFor: `${check.method} ${url.origin}${url.pathname}${url.search}`,
      async attempt(signal) {
        const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
        // No agent: neither a proxy from the environment nor a kept-alive socket to an earlier instance.
        const call = request(url, { ...check.tls, method: check.method, agent: false, signal });
        call.on('error', () => {});
        try {
          await judge(check, (await once(call.end(), 'response'))[0]);
        } finally {
          call.destroy();
        }
      },
    };
  };
}

async function judge({ status, body }: HttpCheck, response: IncomingMessage): Promise<void> {
  const actual = response.statusCode ?? 0;
  if (status === undefined ? actual < 200 || actual > 299 : actual !== status) throw new Error(`status ${actual}`);
  if (body === undefined) return;
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk;
    if (text.includes(body)) return;
    if (text.length > LONGEST_BODY) break;
  }
  throw new Error(`the body lacks "${body}": ${text.slice(0, 200)}`);
}
