import type { JournalEvent } from '../../journal/events.ts';
import type { StoredContent, StoredEvent, StoredJournal } from './format.ts';

const ALARM = /error|exception|\b(fatal|panic|traceback|warn|warning|fail|failed|failure)\b|"level":[456]0\b/i;

/** Whether a log line tells of trouble. */
export function isAlarming(line: string): boolean {
  return ALARM.test(line);
}

/** Whether a party to a call is one of the scenario's actors. A mock calls an unknown caller "service". */
export function isActor(name: string, { resources }: Pick<StoredJournal, 'resources'>): boolean {
  return name !== 'service' && !resources.some((resource) => resource.name === name);
}

/** No answer, or one that blames the server. */
export function isBadAnswer(event: StoredEvent | JournalEvent): boolean {
  if (event.kind === 'http-response') return event.status >= 500;
  if (event.kind !== 'grpc-response') return event.kind === 'call-failed';
  return /^(UNKNOWN|INTERNAL|UNAVAILABLE|UNIMPLEMENTED|DEADLINE_EXCEEDED|DATA_LOSS)$/.test(event.status);
}

export function pathOf(url: string): string {
  return url.replace(/^\w+:\/\/[^/]+/, '');
}

export function contentText({ text, base64 = '', cutFrom }: StoredContent): string {
  if (text === undefined) return `(${cutFrom ?? Math.floor((base64.replaceAll('=', '').length * 3) / 4)} bytes)`;
  return cutFrom === undefined ? text : `${text}… (cut from ${cutFrom} bytes)`;
}

/** Each begins with its step's own event, but for the first when something came before any step. */
export function bySteps(events: readonly StoredEvent[]): StoredEvent[][] {
  const groups: StoredEvent[][] = [];
  for (const event of events) {
    if (event.kind === 'step' || groups.length === 0) groups.push([]);
    groups.at(-1)?.push(event);
  }
  return groups;
}

/** Of `bySteps`, the one that led to the last: the latest before it in which an actor changed something, or else acted. */
export function focusOf(steps: readonly StoredEvent[][], journal: Pick<StoredJournal, 'resources'>): number {
  const isAction = (event: StoredEvent): boolean =>
    event.kind === 'query' || ('actor' in event && !!event.actor) || ('from' in event && isActor(event.from, journal));
  const isChange = (event: StoredEvent): boolean =>
    event.kind === 'http-request' ? event.method !== 'GET' : ['row', 'message', 'email'].includes(event.kind);
  const earlier = steps.slice(0, -1);
  const change = earlier.findLastIndex((events) => events.some(isAction) && events.some(isChange));
  const action = change < 0 ? earlier.findLastIndex((events) => events.some(isAction)) : change;
  return action < 0 ? Math.max(0, steps.length - 2) : action;
}
