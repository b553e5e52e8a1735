import { MASK } from '../../secrets/secrets.ts';
import { isSecretName } from '../../secrets/variables.ts';
import { parseJson } from '../../values/json.ts';
import { formatPath, type Path } from '../../values/path.ts';
import { isValueArray, isValueObject, type Value } from '../../values/value.ts';
import type { StoredContent, StoredEvent } from '../journal/format.ts';
import { pathOf } from '../journal/reading.ts';

/** These belong to a connection, a client library, a trace or a session, and not to an API. */
const INCIDENTAL =
  /^(host|connection|keep-alive|te|date|server|user-agent|accept-(encoding|language)|content-(length|encoding)|transfer-encoding|(set-)?cookie|(proxy-)?authorization|trace(parent|state)|baggage|b3|x-b3-.*|sec-.*)$/;
const ANY_OF_THAT_TYPE = { combine: 'AND', matchers: [{ match: 'type' }] };

type Fields = Record<string, string[]>;

interface Body {
  readonly content: Value;
  readonly contentType: string | undefined;
  readonly encoded: false | 'base64';
}

export interface PactRequest {
  readonly method: string;
  readonly path: string;
  readonly query?: Fields;
  readonly headers?: Fields;
  readonly body?: Body;
}

export interface PactResponse {
  readonly status: number;
  readonly headers?: Fields;
  readonly body?: Body;
  readonly matchingRules: Readonly<Record<'body' | 'header', Record<string, unknown>>>;
}

export function pactRequest({ method, url, headers, body }: StoredEvent<'http-request'>): PactRequest {
  const [path = '', ...search] = pathOf(url).split('?');
  const pairs = maskedFields(search.join('?'));
  const query = Object.fromEntries([...pairs.keys()].map((name) => [name, pairs.getAll(name)]));
  return { method, path, query: pairs.size > 0 ? query : undefined, headers: telling(headers), body: bodyOf(body) };
}

/** A mock's values are made up, so the provider is held to their types. */
export function pactResponse({ status, headers, body }: StoredEvent<'http-response'>): PactResponse {
  const kept = telling(headers);
  const stored = bodyOf(body);
  // The provider may spell the parameters otherwise, or leave them out.
  const essence = headers['content-type']?.replace(/\s*;.*/, '');
  const others = Object.keys(kept).filter((name) => name !== 'content-type');
  const lists = filledLists(stored?.content ?? null, []).map((path) => [
    formatPath(path).replace(/\["(.*?)"\]/g, "['$1']"),
    { combine: 'AND', matchers: [{ match: 'type', min: 1 }] },
  ]);
  return {
    status,
    headers: { ...kept, ...(essence && { 'content-type': [essence] }) },
    body: stored,
    matchingRules: {
      body: stored ? { $: ANY_OF_THAT_TYPE, ...Object.fromEntries(lists) } : {},
      header: Object.fromEntries(others.map((name) => [name, ANY_OF_THAT_TYPE])),
    },
  };
}

function telling(headers: Readonly<Record<string, string>>): Fields {
  const kept = Object.entries(headers).filter(
    ([name, value]) => !INCIDENTAL.test(name) && !value.includes(MASK) && `${name} ${value}` !== 'accept */*',
  );
  return Object.fromEntries(kept.map(([name, value]) => [name, [value]]));
}

function bodyOf({ mediaType: contentType, text, base64 }: StoredContent): Body | undefined {
  if (base64) return { content: base64, contentType, encoded: 'base64' };
  if (!text) return undefined;
  const isForm = /^application\/x-www-form-urlencoded/i.test(contentType ?? '');
  const json = /^[^;]*[/+]json\s*(;|$)/i.test(contentType ?? '') ? maskedJson(text) : undefined;
  return { content: json ?? (isForm ? maskedFields(text).toString() : text), contentType, encoded: false };
}

/** The journal has masked the secrets that it knew. A pact gets published, so fields named like one go too. */
function maskedJson(text: string): Value | undefined {
  const mask = (value: Value, isSecret: boolean): Value => {
    if (isValueArray(value)) return value.map((item) => mask(item, isSecret));
    if (!isValueObject(value)) return isSecret && typeof value === 'string' ? MASK : value;
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, mask(member, isSecretName(name))]));
  };
  try {
    return mask(parseJson(text), false);
  } catch {
    return undefined;
  }
}

function maskedFields(text: string): URLSearchParams {
  const isSecret = (name: string): boolean => name === 'key' || isSecretName(name.replace(/^.*\[|\]$/g, ''));
  return new URLSearchParams(
    [...new URLSearchParams(text)].map(([name, value]): [string, string] => [name, isSecret(name) ? MASK : value]),
  );
}

/** An empty list would otherwise pass for any list. */
function filledLists(value: Value, path: Path): Path[] {
  if (isValueArray(value)) return value.length > 0 ? [path] : [];
  return isValueObject(value)
    ? Object.entries(value).flatMap(([key, member]) => filledLists(member, [...path, key]))
    : [];
}
