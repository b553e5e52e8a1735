import type { StoredContent, StoredEvent } from './journal/format.ts';
import { describeUpdate } from './journal/json-text.ts';
import { contentText, pathOf } from './journal/reading.ts';

/** An event in words, on one line. */
export function describeEvent(event: StoredEvent): string {
  switch (event.kind) {
    case 'step':
      return event.text;
    case 'http-request':
      return `${event.from} → ${event.to}  ${event.method} ${pathOf(event.url)}${inline(event.body)}`;
    case 'http-response':
      return `${event.to} ← ${event.from}  ${event.status}${inline(event.body)}`;
    case 'grpc-request':
      return `${event.from} → ${event.to}  ${event.method}${inline(event.message)}`;
    case 'grpc-message':
      return event.direction === 'request'
        ? `${event.from} → ${event.to} ${inline(event.message)}`
        : `${event.to} ← ${event.from} ${inline(event.message)}`;
    case 'grpc-response':
      return `${event.to} ← ${event.from}  ${event.status}${event.status === 'OK' ? '' : ` ${oneLine(event.details)}`}${inline(event.message)}`;
    case 'call-failed':
      return `${event.to} ← ${event.from}  no answer: ${oneLine(event.reason)}`;
    case 'message':
      return `${event.actor ? `${event.actor} → ` : ''}${event.queue}  ${event.topic}${inline(event.decoded ?? event.payload)}`;
    case 'email':
      return `${event.from} → ${event.to}  email to ${event.recipients.join(', ')} ${JSON.stringify(event.subject)}`;
    case 'query':
      return `${event.database}  ${oneLine(event.text)}`;
    case 'row': {
      const update = describeUpdate(event);
      const change = event.before ? (event.after ? 'updated to' : 'lost') : 'gained';
      return `${event.database}  ${event.table} ${update ? `updated ${update}, giving` : change}${inline(event.after ?? event.before)}`;
    }
    case 'log':
      return `${event.source} | ${event.text}`;
    case 'note':
      return `${event.source} ${oneLine(event.text)}`;
  }
}

function inline(content: StoredContent | undefined): string {
  const text = content && oneLine(contentText(content));
  return text ? ` ${text}` : '';
}

function oneLine(text: string): string {
  return text
    .split('\n')
    .map((line) => line.trim())
    .join(' ')
    .trim();
}
