import { indent } from '../errors/coldframe-error.ts';
import { callCommand, rerunCommand } from './commands.ts';
import type { StoredEvent, StoredJournal } from './journal/format.ts';
import { isActor, isBadAnswer } from './journal/reading.ts';
import { formatTimeline } from './timeline.ts';

const MOST_FAILED_CALLS = 2;
const LONGEST_BODY = 2000;

/** The sections that follow the diff in a failure. `id` is the scenario's "file:line". */
export function evidence(journal: StoredJournal, id: string | undefined): string[] {
  const sections = {
    Timeline: journal.events.some(({ kind }) => kind !== 'step') && formatTimeline(journal),
    'Calls to copy': commandsOf(journal).join('\n'),
    Rerun: id && rerunCommand(id, journal),
  };
  return Object.entries(sections).flatMap(([title, text]) => (text ? [`${title}:\n${indent(text)}`] : []));
}

/** The actors' last call of each protocol, and the last calls by anyone that went wrong. */
function commandsOf(journal: StoredJournal): string[] {
  const failed = new Set(
    journal.events.flatMap((event) => ('request' in event && isBadAnswer(event) ? event.request : [])),
  );
  const requests = journal.events.filter((event) => event.kind === 'http-request' || event.kind === 'grpc-request');
  const chosen = new Set<StoredEvent | undefined>([
    ...requests.filter(({ seq }) => failed.has(seq)).slice(-MOST_FAILED_CALLS),
    requests.findLast(({ kind, from }) => kind === 'http-request' && isActor(from, journal)),
    requests.findLast(({ kind, from }) => kind === 'grpc-request' && isActor(from, journal)),
  ]);
  const commands = requests.filter((each) => chosen.has(each)).map((each) => callCommand(each, journal, LONGEST_BODY));
  return [...new Set(commands)];
}
