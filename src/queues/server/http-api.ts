import { networkReason } from '../../network/listen.ts';
import { credentialsOf } from './place.ts';

const DEADLINE = 30_000;

/** A call to a broker's HTTP interface. `base` may hold a user and password. Returns the answer's text. */
export async function callApi(base: URL, method: string, path: string, body?: string | Uint8Array): Promise<string> {
  const { user, password } = credentialsOf(base);
  const url = `${base.origin}${base.pathname.replace(/\/$/, '')}${path}`;
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (user) headers.authorization = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  const response = await fetch(url, { method, headers, body, signal: AbortSignal.timeout(DEADLINE) }).catch(
    (error: Error) => {
      throw new Error(`${method} ${url}: ${networkReason(error.cause ?? error)}`);
    },
  );
  const text = await response.text();
  if (response.ok) return text;
  throw Object.assign(new Error(`${method} ${url} answered ${response.status} ${text}`.trim()), {
    code: response.status,
  });
}
