import type { CheckedResponse } from '../../contracts/messages.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { checkHeader } from '../../http/headers.ts';
import type { CallFilter } from '../../mocks/http/route.ts';
import type { Reply } from '../../mocks/http/stub.ts';
import { encodeBody, type Fields, type HttpBody } from './body.ts';

export interface HttpStubOptions {
  /** Only calls with such a body or such headers. */
  readonly when?: CallFilter;
  /** How many calls it answers. Default: all. */
  readonly times?: number;
  /** In milliseconds. */
  readonly delay?: number;
}

export interface HttpReply extends HttpBody, HttpStubOptions {
  /** Default: 200. */
  readonly status?: number;
  readonly headers?: Fields<string>;
}

/** Checked and encoded at once, so that a mistake fails the step that holds it. */
export function toReply(reply: HttpReply, stubbedBy: number | undefined): Reply {
  const { status = 200 } = reply;
  if (!Number.isInteger(status) || status < 200 || status > 999) {
    throw new ColdframeError(`A mock cannot answer with the status ${status}. Use one from 200 to 999.`);
  }
  const body = encodeBody(reply);
  if (body?.bytes.length && (status === 204 || status === 304)) {
    throw new ColdframeError(`An answer with the status ${status} cannot have a body.`);
  }
  const answer: Reply = { status, headers: [], body: body?.bytes ?? new Uint8Array(), stubbedBy };
  setHeaders(answer, { 'content-type': body?.mediaType });
  setHeaders(answer, reply.headers ?? {});
  return answer;
}

export function setHeaders(reply: Reply, headers: Fields<string>): void {
  for (const [written, values] of Object.entries(headers)) {
    const name = written.toLowerCase();
    for (const value of [values ?? []].flat()) {
      checkHeader(name, value);
      const earlier = reply.headers.findIndex(([other]) => other === name);
      // There is one type, and the body brought its own.
      if (name === 'content-type' && earlier >= 0) reply.headers.splice(earlier, 1);
      reply.headers.push([name, value]);
    }
  }
}

export function asSent({ status, headers: pairs, body }: Reply): CheckedResponse {
  const headers = Object.fromEntries(new Headers(pairs));
  return { status, headers, body: { bytes: body as Uint8Array, mediaType: headers['content-type'] } };
}
