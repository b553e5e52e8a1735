import type { HeaderMap, JournalEvent } from '../../journal/events.ts';
import { maskHeaders } from '../../secrets/headers.ts';
import type { Secrets } from '../../secrets/secrets.ts';
import { stringifyJson } from '../../values/json.ts';
import { type Payload, payloadText } from '../../values/payload.ts';
import type { Value } from '../../values/value.ts';
import type { StoredContent, StoredEvent } from './format.ts';
import { thin } from './thin.ts';

const LONGEST_CONTENT = 128 * 1024;
const LONGEST_TEXT = 4096;
/** Once a journal's contents have used this up, each keeps only a stub. */
const CONTENT_BUDGET = 2 * 2 ** 20;
const STUB = 200;

export interface Masking {
  readonly secrets: Secrets;
  /** The `secrets:` setting. */
  readonly listed: readonly string[];
}

/** Events as every output shows them: in order of time, masked, and bounded in number and size. */
export function storeEvents(
  events: readonly JournalEvent[],
  masking: Masking,
): { events: StoredEvent[]; omitted?: number } {
  const { kept, omitted } = thin(events.toSorted((left, right) => left.at - right.at));
  const packer = new Packer(masking);
  // Backwards, since the end is nearest to a failure and should be served first.
  const stored = kept.reverse().map((event) => packer.pack(event));
  let step: number | undefined;
  for (const event of stored.reverse()) {
    step = event.step ?? step;
    event.step = step;
    event.at = Math.round(event.at * 10) / 10;
  }
  return omitted > 0 ? { events: stored, omitted } : { events: stored };
}

class Packer {
  readonly #masking: Masking;
  #budget = CONTENT_BUDGET;

  constructor(masking: Masking) {
    this.#masking = masking;
  }

  pack(event: JournalEvent): StoredEvent {
    switch (event.kind) {
      case 'step':
        return { kind: 'step', seq: event.seq, at: event.at, step: event.index, text: this.#text(event.text) };
      case 'http-request':
        return {
          ...event,
          url: this.#text(event.url),
          headers: this.#map(event.headers),
          body: this.#bytes(event.body),
        };
      case 'http-response':
        return { ...event, headers: this.#map(event.headers), body: this.#bytes(event.body) };
      case 'grpc-request':
        return { ...event, metadata: this.#map(event.metadata), message: this.#maybe(event.message) };
      case 'grpc-message':
        return { ...event, message: this.#json(event.message) };
      case 'grpc-response': {
        const details = this.#text(event.details);
        return { ...event, details, metadata: this.#map(event.metadata), message: this.#maybe(event.message) };
      }
      case 'call-failed':
        return { ...event, reason: this.#text(event.reason) };
      case 'message':
        return {
          ...event,
          topic: this.#text(event.topic),
          key: event.key && this.#text(event.key),
          headers: this.#map(event.headers),
          payload: this.#bytes(event.payload),
          decoded: this.#maybe(event.decoded),
        };
      case 'email': {
        const recipients = event.recipients.map((recipient) => this.#text(recipient));
        const subject = this.#text(String(event.email.subject ?? ''));
        return { ...event, recipients, subject, email: this.#json(event.email) };
      }
      case 'row':
        return { ...event, before: this.#maybe(event.before), after: this.#maybe(event.after) };
      case 'query':
      case 'log':
      case 'note':
        return { ...event, text: this.#text(event.text) };
    }
  }

  #map(headers: HeaderMap): HeaderMap {
    return maskHeaders(headers, this.#masking.listed, this.#masking.secrets);
  }

  #text(whole: string): string {
    const text = this.#masking.secrets.mask(whole);
    const kept = this.#allowance(text.length, LONGEST_TEXT);
    return kept < text.length ? `${text.slice(0, kept)}… (cut)` : text;
  }

  #maybe(value: Value | undefined): StoredContent | undefined {
    return value === undefined ? undefined : this.#json(value);
  }

  #json(value: Value): StoredContent {
    return this.#content(stringifyJson(value), 'application/json');
  }

  #bytes(payload: Payload): StoredContent {
    const { mediaType, bytes } = payload;
    const text = bytes.length === 0 ? '' : payloadText(payload);
    if (text !== undefined) return this.#content(text, mediaType);
    // Binary formats such as Protobuf and multipart hold their strings as they are.
    const raw = Buffer.from(bytes.subarray(0, 2 * LONGEST_CONTENT)).toString('latin1');
    const masked = this.#masking.secrets.mask(raw);
    const kept = this.#allowance(masked.length, LONGEST_CONTENT);
    const base64 = Buffer.from(masked.slice(0, kept), 'latin1').toString('base64');
    return { mediaType, base64, cutFrom: kept < masked.length || raw.length < bytes.length ? bytes.length : undefined };
  }

  /** Masks before it cuts, so that no half of a secret is left. */
  #content(whole: string, mediaType: string | undefined): StoredContent {
    const text = this.#masking.secrets.mask(whole);
    const kept = this.#allowance(text.length, LONGEST_CONTENT);
    if (kept === text.length) return { mediaType, text };
    return { mediaType, text: text.slice(0, kept), cutFrom: Buffer.byteLength(whole) };
  }

  #allowance(length: number, longest: number): number {
    const allowed = Math.min(length, longest, Math.max(STUB, this.#budget));
    this.#budget -= allowed;
    return allowed;
  }
}
