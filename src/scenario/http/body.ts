import { ColdframeError } from '../../errors/coldframe-error.ts';
import { encodeMultipart, type Part } from '../../http/multipart.ts';
import { stringifyJson } from '../../values/json.ts';
import type { Payload } from '../../values/payload.ts';
import { toValue } from '../../values/to-value.ts';

type Scalar = string | number | bigint | boolean;

/** A list repeats the name, and undefined leaves it out. */
export type Fields<T = Scalar> = Readonly<Record<string, T | readonly T[] | undefined>>;

/** At most one of these. */
export interface HttpBody {
  readonly json?: unknown;
  readonly text?: string;
  readonly form?: Fields;
  readonly multipart?: Fields<Scalar | Part>;
  /** With a `mediaType`, or else application/octet-stream. */
  readonly bytes?: Uint8Array | Payload;
}

export const BODY_KEYS = ['json', 'text', 'form', 'multipart', 'bytes'] as const;

export function encodeBody(body: HttpBody): Payload | undefined {
  const given = BODY_KEYS.filter((key) => body[key] !== undefined);
  if (given.length > 1) throw new ColdframeError(`There can be only one body, but got ${given.join(' and ')}.`);
  const { json, text, form, multipart, bytes } = body;
  if (json !== undefined) return payload(stringifyJson(toValue(json)), 'application/json');
  if (text !== undefined) return payload(text, 'text/plain; charset=utf-8');
  if (form) return payload(encodeFields(form), 'application/x-www-form-urlencoded');
  if (multipart) return encodeMultipart(pairs(multipart).map(([name, value]) => [name, toPart(name, value)]));
  return bytes instanceof Uint8Array ? { bytes, mediaType: 'application/octet-stream' } : bytes;
}

export function encodeFields(fields: Fields): string {
  const texts = pairs(fields).map(([name, value]): [string, string] => {
    if (typeof value !== 'object' || String(value) !== '[object Object]') {
      return [name, String(value)];
    }
    throw new ColdframeError(`The field "${name}" is an object, which a query or a form cannot hold.`);
  });
  return new URLSearchParams(texts).toString();
}

function toPart(name: string, value: Scalar | Part): Part {
  if (typeof value !== 'object') return { content: String(value) };
  if (value?.content !== undefined) return value;
  throw new ColdframeError(`The part "${name}" must be text, or { content, filename, mediaType }.`);
}

function pairs<T>(fields: Fields<T>): [string, T][] {
  return Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : ((Array.isArray(value) ? value : [value]) as T[]).map((one): [string, T] => [name, one]),
  );
}

function payload(text: string, mediaType: string): Payload {
  return { bytes: Buffer.from(text), mediaType };
}
