import type { Pattern } from '../match/index.ts';
import { parseForm } from '../values/form.ts';
import { type Payload, payloadJson, payloadText } from '../values/payload.ts';
import type { Value } from '../values/value.ts';
import { parseMultipart } from './multipart.ts';

/** JSON and forms as data, other text as text, and anything else as base64. Undefined for an empty body. */
export function bodyValue(payload: Payload): Value | undefined {
  if (payload.bytes.length === 0) return undefined;
  const type = payload.mediaType?.toLowerCase() ?? '';
  const parts = type.startsWith('multipart/form-data') ? parseMultipart(payload) : undefined;
  if (parts) return parts;
  const text = payloadText(payload);
  if (text === undefined) return Buffer.from(payload.bytes).toString('base64');
  // Go's net/http, for one, labels JSON as text/plain unless it is told better.
  const json = isDeclaredJson(payload) || /^\s*[[{]/.test(text) ? payloadJson(payload) : undefined;
  if (json !== undefined) return json;
  return type.startsWith('application/x-www-form-urlencoded') ? parseForm(text) : text;
}

/** The body's text, if text is expected and the body does not claim to be JSON. */
export function textIfExpected(payload: Payload, pattern: Pattern): string | undefined {
  const expectsText = pattern.kind === 'text' || (pattern.kind === 'literal' && typeof pattern.value === 'string');
  return expectsText && !isDeclaredJson(payload) ? payloadText(payload) : undefined;
}

function isDeclaredJson({ mediaType = '' }: Payload): boolean {
  return /^[^;]*[/+]json\s*(;|$)/i.test(mediaType);
}
