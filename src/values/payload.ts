import { parseJson } from './json.ts';
import type { Value } from './value.ts';

/** A body or message exactly as it crossed the wire. */
export interface Payload {
  readonly bytes: Uint8Array;
  readonly mediaType?: string;
}

/** Undefined when the bytes are not text in the declared character set. */
export function payloadText({ bytes, mediaType }: Payload): string | undefined {
  const charset = mediaType?.match(/;\s*charset="?([\w-]+)/i)?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Undefined when the payload is not JSON. */
export function payloadJson(payload: Payload): Value | undefined {
  try {
    return parseJson(payloadText(payload) ?? '');
  } catch {
    return undefined;
  }
}
