import type { Message, Options } from 'amqplib';
import type { WireMessage } from '../broker.ts';
import type { Routes } from './routes.ts';

/** AMQP's own properties, which are set and read as the headers that users know them by. */
const PROPERTIES = { correlation_id: 'correlationId', reply_to: 'replyTo', message_id: 'messageId' } as const;

export function publishOptions({ headers, payload }: WireMessage): Options.Publish {
  const entries = Object.entries(headers);
  const isProperty = ([name]: [string, string]): boolean => Object.hasOwn(PROPERTIES, name);
  const properties = entries
    .filter(isProperty)
    .map(([name, value]) => [PROPERTIES[name as keyof typeof PROPERTIES], value]);
  return {
    ...Object.fromEntries(properties),
    contentType: payload.mediaType,
    headers: Object.fromEntries(entries.filter((entry) => !isProperty(entry))),
  };
}

/** From a copy that an exchange routed to us. */
export function fromDelivery({ fields, properties, content }: Message, routes: Routes): WireMessage {
  const named = Object.entries(PROPERTIES).map(([name, field]) => [name, properties[field]]);
  const headers = textHeaders({ ...properties.headers, ...Object.fromEntries(named) });
  const payload = { bytes: content, mediaType: properties.contentType };
  return { topic: routes.join(fields.exchange, fields.routingKey), headers, payload };
}

/** From RabbitMQ's trace of a publish, whose headers describe the original. */
export function fromTrace({ properties: trace, content }: Message, routes: Routes): WireMessage {
  const { exchange_name = '', routing_keys = [], properties = {} } = trace.headers ?? {};
  const named = Object.keys(PROPERTIES).map((name) => [name, properties[name]]);
  const headers = textHeaders({ ...properties.headers, ...Object.fromEntries(named) });
  const payload = { bytes: content, mediaType: properties.content_type };
  return { topic: routes.join(exchange_name, routing_keys[0] ?? ''), headers, payload };
}

function textHeaders(headers: Readonly<Record<string, unknown>>): Record<string, string> {
  const text = (value: unknown): string =>
    typeof value === 'object' && !Buffer.isBuffer(value) ? JSON.stringify(value) : String(value);
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, it]) => (it === undefined ? [] : [[name, text(it)]])),
  );
}
