import { AssertionError } from 'chai';
import type { Cookies } from '../../clients/http/cookies.ts';
import { type Bounds, Transport, type WireRequest, type WireResponse } from '../../clients/http/transport.ts';
import { ColdframeError, codeOf } from '../../errors/coldframe-error.ts';
import { networkReason } from '../../network/listen.ts';
import type { Service } from '../../services/service.ts';
import type { Actor } from '../actor.ts';

const NO_BODY = { bytes: new Uint8Array() };

/** Why a deadline ended an exchange, in words that follow "got no answer:". */
export class Overdue extends Error {}

/** One request and its response. Every one passes through here, each hop of a redirect too. */
export async function exchange(
  actor: Actor,
  cookies: Cookies,
  service: Service,
  written: WireRequest,
  bounds: Bounds,
): Promise<WireResponse> {
  const cookie = [written.headers.cookie, await cookies.headerFor(written.url)].filter(Boolean).join('; ');
  const request = { ...written, ...withBasicAuth(written, cookie ? { cookie } : {}) };
  const { method, url, headers, body = NO_BODY } = request;
  const { journal } = actor.scenario;
  const transport = service.connection(
    'http',
    () => new Transport(url.protocol === 'https:' ? service.tls() : undefined),
  );
  const seq = journal.record({
    kind: 'http-request',
    from: actor.name,
    to: service.name,
    method,
    url: url.href,
    headers,
    body,
  });
  const reply = { from: service.name, to: actor.name, request: seq };
  let response: WireResponse;
  try {
    response = await transport.send(request, bounds, () =>
      journal.record({ kind: 'note', source: service.name, text: 'closed a kept-alive connection; asking again' }),
    );
  } catch (error) {
    const cause = bounds.signal.aborted ? bounds.signal.reason : error;
    if (bounds.signal.aborted && !(cause instanceof Overdue)) throw cause;
    const reason = networkReason(cause);
    journal.record({ kind: 'call-failed', ...reply, reason });
    const subject = `${method} ${url.pathname}${url.search} on "${service.name}" (${url.origin})`;
    if (cause instanceof ColdframeError)
      throw new ColdframeError(`The response to ${subject} cannot be read: ${reason}.`);
    // An assertion error, so that a waiting claim tries again.
    throw new AssertionError(`${subject} got no answer: ${reason.trim()}.${tlsHint(cause)}`);
  }
  journal.record({ kind: 'http-response', ...reply, ...response });
  const breach = service.contract?.checkResponse(method, url.pathname, response, prefixOf(service));
  if (breach) {
    // So that neither a waiting claim nor a user's catch can pass over it.
    journal.fail(breach);
    throw breach;
  }
  await cookies.receive(response.headers['set-cookie'], url);
  return response;
}

function prefixOf(service: Service): string {
  return new URL(service.httpUrl()).pathname.replace(/\/$/, '');
}

/** Moves a password out of the service's URL, where it would be shown, and where it would override the actor's. */
function withBasicAuth({ url, headers }: WireRequest, more: WireRequest['headers']): Partial<WireRequest> {
  const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  const basic =
    credentials === ':' ? undefined : { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` };
  return { url: new URL(`${url.origin}${url.pathname}${url.search}`), headers: { ...basic, ...headers, ...more } };
}

function tlsHint(error: unknown): string {
  const code = codeOf(error) ?? '';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return ' Set the service\'s "tls.server_name" to a name in its certificate.';
  if (/SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code)) return ' Name its CA in the service\'s "tls.ca".';
  return code.endsWith('CERTIFICATE_REQUIRED') ? ' Give the service "tls.cert" and "tls.key".' : '';
}
