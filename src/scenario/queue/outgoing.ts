import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import type { WireMessage } from '../../queues/broker.ts';
import { stringifyJson } from '../../values/json.ts';
import type { Payload } from '../../values/payload.ts';
import { toValue } from '../../values/to-value.ts';

/** Give exactly one of `json`, `text`, `bytes` and `protobuf`. */
export interface OutgoingMessage {
  readonly json?: unknown;
  readonly text?: string;
  readonly bytes?: Uint8Array;
  /** In Protobuf's JSON mapping. The queue's `protobuf` key gives the topic's type. */
  readonly protobuf?: unknown;
  /** Kafka only. */
  readonly key?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent where the protocol has a field for it: AMQP and MQTT 5. Default: that of `json`, `text` or `protobuf`. */
  readonly contentType?: string;
  /** MQTT only. */
  readonly retain?: boolean;
}

const PAYLOADS = ['json', 'text', 'bytes', 'protobuf'] as const;
const OPTIONS: readonly string[] = [...PAYLOADS, 'key', 'headers', 'contentType', 'retain'];

export function toWire(topic: string, message: OutgoingMessage, encode: (data: unknown) => Uint8Array): WireMessage {
  const unknown = Object.keys(message ?? {}).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw new ColdframeError(`A message has no "${unknown}". ${suggest(unknown, OPTIONS)}`);
  if (PAYLOADS.filter((name) => message?.[name] !== undefined).length !== 1) {
    throw new ColdframeError(`A message needs exactly one of ${PAYLOADS.map((name) => `"${name}"`).join(', ')}.`);
  }
  const { key, headers = {}, retain } = message;
  const { bytes, mediaType } = payloadOf(message, encode);
  return { topic, key, headers, retain, payload: { bytes, mediaType: message.contentType ?? mediaType } };
}

function payloadOf({ json, text, bytes, protobuf }: OutgoingMessage, encode: (data: unknown) => Uint8Array): Payload {
  if (json !== undefined) return { bytes: Buffer.from(stringifyJson(toValue(json))), mediaType: 'application/json' };
  if (text !== undefined) return { bytes: Buffer.from(text), mediaType: 'text/plain' };
  return bytes ? { bytes: Buffer.from(bytes) } : { bytes: encode(protobuf), mediaType: 'application/x-protobuf' };
}
