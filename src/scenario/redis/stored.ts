import { isUtf8 } from 'node:buffer';
import { jsonOrText } from '../../databases/compared/cell-text.ts';
import type { Command, Reply } from '../../databases/redis/connection.ts';
import type { Redis } from '../../databases/redis/redis.ts';
import { arrayPattern, literal, objectPattern, type Pattern } from '../../match/index.ts';
import { stringifyJson } from '../../values/json.ts';
import { isValueArray, isValueObject, type Value } from '../../values/value.ts';

export interface Stored {
  /** As Redis names it: also "none", "zset" and "stream". */
  readonly type: string;
  /** Undefined for a type that is not read. */
  readonly value?: Value;
  /** Milliseconds left, or -1. */
  readonly ttl: number;
}

const READS: Readonly<Record<string, (key: string) => Command>> = {
  string: (key) => ['GET', key],
  hash: (key) => ['HGETALL', key],
  list: (key) => ['LRANGE', key, '0', '-1'],
  set: (key) => ['SMEMBERS', key],
};

export async function readKey(redis: Redis, key: string): Promise<Stored> {
  const [named, ttl] = (await redis.transact([
    ['TYPE', key],
    ['PTTL', key],
  ])) as [Reply, number];
  const type = String(named);
  const read = READS[type]?.(key);
  if (!read) return { type, ttl };
  const [reply] = await redis.transact([read]);
  // It went between the two commands.
  if (reply === null || (Array.isArray(reply) && reply.length === 0)) return { type: 'none', ttl: -2 };
  const texts = ([reply].flat() as Buffer[]).map((bytes) =>
    isUtf8(bytes) ? bytes.toString() : `0x${bytes.toString('hex')}`,
  );
  if (type !== 'hash')
    return { type, ttl, value: type === 'string' ? texts[0] : type === 'set' ? texts.sort() : texts };
  return {
    type,
    ttl,
    value: Object.fromEntries(texts.flatMap((name, at) => (at % 2 ? [] : [[name, texts[at + 1] ?? '']]))),
  };
}

/** Redis holds only text and bytes, so anything else is written as JSON. */
export function toStored(value: unknown): string | Buffer {
  if (value instanceof Uint8Array) return Buffer.from(value);
  return typeof value === 'string' ? value : stringifyJson(value);
}

/** The two sides of a comparison: where a map or a list is expected of a text, that text is read as JSON. */
export function alignWith(value: Value, expected: Pattern): [actual: Value, expected: Pattern] {
  const isNested = ({ kind }: Pattern): boolean => kind === 'object' || kind === 'array';
  const asText = (pattern: Pattern): Pattern => (pattern.kind === 'literal' ? literal(String(pattern.value)) : pattern);
  const read = (text: Value, pattern: Pattern | undefined): Value =>
    pattern && isNested(pattern) ? jsonOrText(String(text)) : text;
  if (isValueArray(value) && expected.kind === 'array') {
    const nested = expected.items.find(isNested);
    const items = value
      .map((item) => read(item, nested))
      .map((item, at) => (typeof item === 'object' && item ? item : (value[at] as Value)));
    return [items, arrayPattern(expected.items.map(asText))];
  }
  if (isValueObject(value) && expected.kind === 'object') {
    const fields = Object.entries(value).map(([name, text]) => [name, read(text, expected.fields.get(name))]);
    return [
      Object.fromEntries(fields),
      objectPattern([...expected.fields].map(([name, field]) => [name, asText(field)])),
    ];
  }
  return typeof value === 'string' ? [read(value, expected), asText(expected)] : [value, expected];
}
