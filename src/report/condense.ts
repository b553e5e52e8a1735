import { describeEvent } from './describe-event.ts';
import type { StoredEvent } from './journal/format.ts';
import { isAlarming, isBadAnswer } from './journal/reading.ts';

const MOST_REPEATS = 3;
const MOST_TROUBLE = 40;
/** What follows an error in a stack trace: indented frames, Go's and Java's headings. */
const TRACE_LINE = /^(\s|$|Caused by|goroutine \d|[\w./*()]+\(.*\)$|\}$)/;

export interface Room {
  /** How many of the first and of the last to keep, where there are more. */
  readonly logs: readonly [first: number, last: number];
  readonly others: readonly [first: number, last: number];
}

/** Stands for events that were left out. */
export interface Gap {
  readonly kind: 'gap';
  readonly text: string;
  readonly events: readonly StoredEvent[];
}

/** One step's events, with repeats and floods folded. Errors, their stack traces and notes stay. */
export function condense(events: readonly StoredEvent[], room: Room): (StoredEvent | Gap)[] {
  const repeats = repeatsIn(events);
  const distinct = events.filter((event) => !repeats.has(event));
  const kept = new Set([
    ...ends(distinct.filter(isLog), room.logs),
    ...ends(
      distinct.filter((event) => !isLog(event)),
      room.others,
    ),
    ...ends(troubleIn(distinct), [MOST_TROUBLE, MOST_TROUBLE / 2]),
  ]);
  const result: (StoredEvent | Gap)[] = [];
  let hidden: StoredEvent[] = [];
  for (const event of [...events, undefined]) {
    if (event && !kept.has(event)) {
      hidden.push(event);
      continue;
    }
    // A mark would take as much room as a single line.
    if (hidden.length > 1) result.push({ kind: 'gap', text: describeGap(hidden, repeats), events: hidden });
    else result.push(...hidden);
    if (event) result.push(event);
    hidden = [];
  }
  return result;
}

/** All but the first and last of those that differ only in numbers and ids, as polls do. */
function repeatsIn(events: readonly StoredEvent[]): Set<StoredEvent> {
  const alike = new Map<string, StoredEvent[]>();
  for (const event of events) {
    const shape = describeEvent(event)
      .slice(0, 2000)
      .replace(/[\da-f]{4,}|\d+/gi, '0');
    const key = `${'status' in event ? event.status : ''} ${shape}`;
    const group = alike.get(key) ?? [];
    group.push(event);
    alike.set(key, group);
  }
  // The frames of one stack trace may well be alike, and are no repeats.
  const firstTrace = new Set(troubleIn(events.filter(isLog)).filter(isFrame).slice(0, 12));
  const repeats = [...alike.values()].flatMap((group) => (group.length > MOST_REPEATS ? group.slice(1, -1) : []));
  return new Set(repeats.filter((event) => !firstTrace.has(event)));
}

function troubleIn(events: readonly StoredEvent[]): StoredEvent[] {
  let isInTrace = false;
  return events.filter((event) => {
    if (event.kind !== 'log') return event.kind === 'note' || isBadAnswer(event);
    isInTrace = isAlarming(event.text) || (isInTrace && isFrame(event));
    return isInTrace;
  });
}

function describeGap(hidden: readonly StoredEvent[], repeats: ReadonlySet<StoredEvent>): string {
  const what = hidden.every(isLog) ? 'log lines' : 'events';
  return `${hidden.length} more ${what}${hidden.every((event) => repeats.has(event)) ? ' like those' : ''}`;
}

function ends<T>(items: readonly T[], [first, last]: readonly [number, number]): readonly T[] {
  return items.length <= first + last ? items : [...items.slice(0, first), ...items.slice(-last)];
}

function isLog(event: StoredEvent): boolean {
  return event.kind === 'log';
}

function isFrame(event: StoredEvent): boolean {
  return event.kind === 'log' && TRACE_LINE.test(event.text);
}
