import type { JournalEvent } from '../journal/events.ts';
import { showValue } from '../match/index.ts';
import { type Payload, payloadText } from '../values/payload.ts';
import type { Value } from '../values/value.ts';

const MOST_LINES = 80;
const LONGEST_LINE = 300;

/** A scenario's events, one line each. */
export function formatTimeline(events: readonly JournalEvent[]): string {
  const shown = events.toSorted((left, right) => left.at - right.at).slice(-MOST_LINES);
  const lines = shown.map((event) => {
    const text = describeEvent(event).replace(/\s*\n\s*/g, ' ');
    const line = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
    return `${`${Math.round(event.at)} ms`.padStart(8)}  ${event.kind === 'step' ? '' : '  '}${line}`;
  });
  if (shown.length < events.length) lines.unshift(`… ${events.length - shown.length} earlier events`);
  return lines.join('\n');
}

function describeEvent(event: JournalEvent): string {
  switch (event.kind) {
    case 'step':
      return event.text;
    case 'http-request':
      return `${event.from} → ${event.to}  ${event.method} ${event.url.replace(/^\w+:\/\/[^/]+/, '')}${payload(event.body)}`;
    case 'http-response':
      return `${event.to} ← ${event.from}  ${event.status}${payload(event.body)}`;
    case 'grpc-request':
      return `${event.from} → ${event.to}  ${event.method}${value(event.message)}`;
    case 'grpc-message':
      return event.direction === 'request'
        ? `${event.from} → ${event.to} ${value(event.message)}`
        : `${event.to} ← ${event.from} ${value(event.message)}`;
    case 'grpc-response':
      return `${event.to} ← ${event.from}  ${event.status}${event.status === 'OK' ? '' : ` ${event.details}`}${value(event.message)}`;
    case 'call-failed':
      return `${event.to} ← ${event.from}  no answer: ${event.reason}`;
    case 'message':
      return `${event.actor ? `${event.actor} → ` : ''}${event.queue}  ${event.topic}${value(event.decoded) || payload(event.payload)}`;
    case 'email':
      return `${event.from} → ${event.to}  email to ${event.recipients.join(', ')}${value(event.email.subject)}`;
    case 'query':
      return `${event.database}  ${event.text}`;
    case 'row':
      return `${event.database}  ${event.table} ${event.before ? (event.after ? 'updated to' : 'lost') : 'gained'}${value(event.after ?? event.before)}`;
    case 'log':
      return `${event.source} | ${event.text}`;
    case 'note':
      return `${event.source} ${event.text}`;
  }
}

function value(data: Value | undefined): string {
  return data === undefined ? '' : ` ${showValue(data)}`;
}

function payload(body: Payload): string {
  return body.bytes.length === 0
    ? ''
    : ` ${payloadText(body)?.slice(0, LONGEST_LINE * 4) ?? `(${body.bytes.length} bytes)`}`;
}
