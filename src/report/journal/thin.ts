import type { JournalEvent } from '../../journal/events.ts';
import { isAlarming } from './reading.ts';

/** Logs have a quota of their own, so that a flood of them pushes out no call. */
const QUOTAS = { logs: { first: 200, last: 600 }, others: { first: 1000, last: 2000 } };
const MOST_ALARMS = 200;
const LINES_AFTER_ALARM = 20;

/** Keeps the steps, the beginning, the end and the first errors logged in between. A note marks each gap. */
export function thin(events: JournalEvent[]): { kept: JournalEvent[]; omitted: number } {
  if (events.length <= QUOTAS.logs.first + QUOTAS.logs.last) return { kept: events, omitted: 0 };
  const logs = events.filter((event) => event.kind === 'log');
  const others = events.filter(({ kind }) => kind !== 'log' && kind !== 'step');
  const dropped = new Set([...middle(logs, QUOTAS.logs), ...middle(others, QUOTAS.others)]);
  let spared = 0;
  let trail = 0;
  for (const log of logs) {
    if (spared === MOST_ALARMS) break;
    trail = isAlarming(log.text) ? LINES_AFTER_ALARM : trail - 1;
    if (trail > 0 && dropped.delete(log)) spared++;
  }

  const kept: JournalEvent[] = [];
  let gap = 0;
  for (const [index, event] of events.entries()) {
    if (!dropped.has(event)) {
      kept.push(event);
      continue;
    }
    gap++;
    const next = events[index + 1];
    if (next && dropped.has(next)) continue;
    const text = `left out ${gap} event${gap === 1 ? '' : 's'} here`;
    kept.push({ kind: 'note', source: 'coldframe', text, seq: event.seq, at: event.at });
    gap = 0;
  }
  return { kept, omitted: dropped.size };
}

function middle(events: readonly JournalEvent[], { first, last }: { first: number; last: number }): JournalEvent[] {
  return events.slice(first, -last);
}
