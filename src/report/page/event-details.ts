import { callCommand } from '../commands.ts';
import { describeEvent } from '../describe-event.ts';
import type { StoredContent, StoredEvent, StoredJournal } from '../journal/format.ts';
import { membersOf } from '../journal/json-text.ts';
import { contentText } from '../journal/reading.ts';
import { type Child, copyable, h } from './dom.ts';
import { isJson, prettyJson } from './json-view.ts';

/** What opens under an arrow. */
export function eventDetails(event: StoredEvent, journal: StoredJournal): Child {
  switch (event.kind) {
    case 'http-request':
      return [content(event.body), pairs(event.headers), copyable(callCommand(event, journal))];
    case 'http-response':
      return [content(event.body), pairs({ status: String(event.status), ...event.headers })];
    case 'grpc-request':
      return [content(event.message), pairs(event.metadata), copyable(callCommand(event, journal))];
    case 'grpc-message':
      return content(event.message);
    case 'grpc-response':
      return [content(event.message), pairs({ status: event.status, details: event.details, ...event.metadata })];
    case 'message':
      return [content(event.decoded ?? event.payload), pairs({ queue: event.queue, key: event.key, ...event.headers })];
    case 'email':
      return content(event.email);
    case 'row':
      return rowChange(event);
    case 'query':
    case 'log':
      return content({ text: event.text });
    default:
      return content({ text: describeEvent(event) });
  }
}

function rowChange({ before, after }: StoredEvent<'row'>): Child {
  if (before?.cutFrom || after?.cutFrom) return [content(before), content(after)];
  const [old, now] = [membersOf(before?.text ?? ''), membersOf(after?.text ?? '')];
  const rows = [...new Set([...old.keys(), ...now.keys()])].flatMap((column) => {
    const [was, is] = [old.get(column), now.get(column)];
    const value = before && after && was !== is ? [h('del', {}, was), ' ', h('ins', {}, is)] : (is ?? was);
    return [h('dt', {}, column), h('dd', {}, value)];
  });
  return h('dl', 'pairs', rows);
}

function pairs(map: Readonly<Record<string, string | undefined>>): Child {
  const entries = Object.entries(map).filter(([, value]) => value);
  return (
    entries.length > 0 &&
    h(
      'dl',
      'pairs',
      entries.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
    )
  );
}

export function content(stored: StoredContent | undefined): Child {
  if (!stored || stored.text === '') return undefined;
  const text = contentText(stored);
  if (stored.base64 !== undefined) return h('pre', 'payload', `${text} in base64:\n${stored.base64}`);
  return h('pre', 'payload', isJson(text) ? prettyJson(text) : text);
}
