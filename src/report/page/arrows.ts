import type { StoredContent, StoredEvent, StoredJournal } from '../journal/format.ts';
import { describeUpdate } from '../journal/json-text.ts';
import { contentText, isActor, isAlarming, isBadAnswer, pathOf } from '../journal/reading.ts';

/** From left to right. */
const ROLES = ['actor', 'service', 'mock', 'resource', 'topic', 'database', 'table'] as const;
const ROLE_OF_SECTION = {
  services: 'service',
  mocks: 'mock',
  databases: 'database',
  queues: 'resource',
  resources: 'resource',
} as const;

export interface Party {
  readonly id: string;
  readonly name: string;
  readonly role: (typeof ROLES)[number];
}

/** With no `from`, it is a mark on one lifeline: the journal does not know who caused it. */
export interface Arrow {
  readonly from?: Party;
  readonly to: Party;
  readonly label: string;
  readonly preview?: string;
  readonly isReply?: boolean;
  readonly isBad?: boolean;
}

export function partiesOf(journal: StoredJournal): Party[] {
  const arrows = journal.events.flatMap((event) => arrowOf(event, journal) ?? []);
  const parties = new Map(arrows.flatMap(({ from, to }) => (from ? [from, to] : to)).map((party) => [party.id, party]));
  return [...parties.values()].sort((left, right) => ROLES.indexOf(left.role) - ROLES.indexOf(right.role));
}

export function arrowOf(event: StoredEvent, journal: StoredJournal): Arrow | undefined {
  const named = (name: string): Party => {
    const section = journal.resources.find((resource) => resource.name === name)?.section;
    return { id: name, name, role: section ? ROLE_OF_SECTION[section] : isActor(name, journal) ? 'actor' : 'service' };
  };
  const [first, second] = journal.resources.filter(({ section }) => section === 'services');
  const onlyService = first && !second ? named(first.name) : undefined;
  switch (event.kind) {
    case 'step':
      return undefined;
    case 'message': {
      const to: Party = { id: `${event.queue}\n${event.topic}`, name: event.topic, role: 'topic' };
      const from = event.actor ? named(event.actor) : onlyService;
      return { from, to, label: event.topic, preview: preview(event.decoded ?? event.payload) };
    }
    case 'row': {
      const to: Party = { id: `${event.database}\n${event.table}`, name: event.table, role: 'table' };
      const verb = event.before ? (event.after ? 'update' : 'delete') : 'insert';
      const label = `${event.isSetUp ? 'set-up: ' : ''}${verb} ${event.table}`;
      return {
        from: event.isSetUp ? undefined : onlyService,
        to,
        label,
        preview: describeUpdate(event) || preview(event.after ?? event.before),
      };
    }
    case 'query':
      return { to: named(event.database), label: 'query', preview: event.text };
    case 'log':
      return { to: named(event.source), label: '', preview: event.text, isBad: isAlarming(event.text) };
    case 'note':
      return event.source === 'coldframe' ? undefined : { to: named(event.source), label: event.text };
    default:
      return { from: named(event.from), to: named(event.to), isBad: isBadAnswer(event), ...wordsOf(event) };
  }
}

function wordsOf(event: Extract<StoredEvent, { from: string }>): Pick<Arrow, 'label' | 'preview' | 'isReply'> {
  switch (event.kind) {
    case 'http-request':
      return { label: `${event.method} ${pathOf(event.url)}`, preview: preview(event.body) };
    case 'http-response':
      return { label: String(event.status), preview: preview(event.body), isReply: true };
    case 'grpc-request':
      return { label: event.method.replace(/^.*\./, ''), preview: preview(event.message) };
    case 'grpc-message':
      return { label: 'stream', preview: preview(event.message), isReply: event.direction === 'response' };
    case 'grpc-response':
      return { label: event.status, preview: preview(event.message) || event.details, isReply: true };
    case 'call-failed':
      return { label: 'no answer', preview: event.reason, isReply: true };
    case 'email':
      return { label: `email to ${event.recipients.join(', ')}`, preview: event.subject };
  }
}

function preview(content: StoredContent | undefined): string {
  return content ? contentText(content) : '';
}
