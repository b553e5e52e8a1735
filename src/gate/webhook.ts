import { Transport } from '../clients/http/transport.ts';
import type { Webhook } from '../config/gate-keys.ts';
import { ColdframeError, codeOf } from '../errors/coldframe-error.ts';
import { formatDuration } from '../time/duration.ts';
import type { Verdict } from './verdict.ts';

const TIMEOUT = 10_000;
const LONGEST_ANSWER = 2 ** 20;

/** The URL is the credential, so no error here holds any part of it, or of the answer. */
export function webhookUrl({ url }: Webhook): URL {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url);
  throw new ColdframeError('gate.webhook must be a URL that starts with https:// or http://.');
}

/** Once, and to that URL alone: no redirect is followed. */
export async function postVerdict(verdict: Verdict, webhook: Webhook): Promise<void> {
  const { timeout = TIMEOUT } = webhook;
  const url = webhookUrl(webhook);
  const mediaType = 'application/json';
  const headers = { 'content-type': mediaType, 'user-agent': 'coldframe', ...webhook.headers };
  const request = { method: 'POST', url, headers, body: { mediaType, bytes: Buffer.from(JSON.stringify(verdict)) } };
  const signal = AbortSignal.timeout(Math.ceil(timeout));
  const problem = await new Transport(url.protocol === 'https:' ? {} : undefined)
    .send(request, { signal, bodySize: LONGEST_ANSWER }, () => {})
    .then(
      ({ status }) => (status >= 200 && status < 300 ? undefined : `it answered ${status}`),
      (error) => (signal.aborted ? `no answer within ${formatDuration(timeout)}` : (codeOf(error) ?? 'no answer')),
    );
  if (problem) throw new ColdframeError(`The verdict did not reach the webhook: ${problem}.`);
}
