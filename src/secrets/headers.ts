import type { HeaderMap, JournalEvent } from '../journal/events.ts';
import { MASK, type Secrets } from './secrets.ts';
import { isSecretName } from './variables.ts';

const AUTHORIZATION = /^(proxy-)?authorization$/;
const SCHEME = /^[A-Za-z][\w-]{2,19} (?=\S)/;
/** Shorter cookies are mostly settings, such as a language, whose words also occur elsewhere. */
const SHORTEST_COOKIE = 8;

/** A credential that crossed in a header is masked wherever else it shows up: a body, a log line, a diff. */
export function learnHeaders(events: readonly JournalEvent[], listed: readonly string[], secrets: Secrets): void {
  for (const event of events) {
    const headers = 'headers' in event ? event.headers : 'metadata' in event ? event.metadata : undefined;
    for (const name in headers) {
      hideIn(name, headers[name] ?? '', listed, (secret) => {
        if (!name.endsWith('cookie') || secret.length >= SHORTEST_COOKIE) secrets.add(secret);
        return secret;
      });
    }
  }
}

/** Keeps what helps and is harmless: the scheme, cookies' names and attributes. */
export function maskHeaders(headers: HeaderMap, listed: readonly string[], secrets: Secrets): HeaderMap {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, secrets.mask(hideIn(name, value, listed, () => MASK))]),
  );
}

function hideIn(name: string, value: string, listed: readonly string[], hide: (secret: string) => string): string {
  const hideCookie = (_: string, lead: string, secret: string): string => lead + hide(secret);
  if (name === 'cookie')
    return value.replace(/([^;=]*=)?([^;]+)/g, (all, lead = '', rest) => hideCookie(all, lead, rest));
  if (name === 'set-cookie') return value.replace(/^([^;=\n]*=)([^;\n]+)/gm, hideCookie);
  if (AUTHORIZATION.test(name)) {
    const scheme = value.match(SCHEME)?.[0] ?? '';
    return scheme + hide(value.slice(scheme.length));
  }
  return isSecretName(name) || listed.some((each) => each.toLowerCase() === name) ? hide(value) : value;
}
