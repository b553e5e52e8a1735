import type { EventData, HeaderMap } from '../../journal/events.ts';
import { payloadJson, payloadText } from '../../values/payload.ts';
import type { Value } from '../../values/value.ts';

/** A message that someone other than the tester published. */
export interface QueueMessage {
  readonly topic: string;
  readonly key: string | undefined;
  /** Names are lower case. */
  readonly headers: HeaderMap;
  /** Protobuf and JSON as data, other text as it is, and anything else as base64. */
  readonly body: Value;
  /** Undefined when the payload is not UTF-8. */
  readonly text: string | undefined;
  readonly bytes: Uint8Array;
}

const known = new WeakMap<object, QueueMessage>();

/** Always the same object for one event, and read only once. */
export function messageFrom(event: EventData<'message'>): QueueMessage {
  const message = known.get(event) ?? read(event);
  known.set(event, message);
  return message;
}

function read({ topic, key, headers, payload, decoded }: EventData<'message'>): QueueMessage {
  const text = payloadText(payload);
  const data = decoded === undefined ? payloadJson(payload) : decoded;
  const body = data === undefined ? (text ?? Buffer.from(payload.bytes).toString('base64')) : data;
  return { topic, key, headers, body, text, bytes: payload.bytes };
}
