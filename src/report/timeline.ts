import { printable } from '../secrets/printable.ts';
import { condense, type Room } from './condense.ts';
import { describeEvent } from './describe-event.ts';
import type { StoredEvent, StoredJournal } from './journal/format.ts';
import { bySteps, focusOf } from './journal/reading.ts';

const IN_FULL = { width: 600, logs: [8, 12], others: [20, 20] } as const;
const IN_BRIEF = { width: 160, logs: [1, 2], others: [4, 4] } as const;
const MOST_EARLIER_LINES = 50;
const MARGIN = ' '.repeat(12);

/** The last step and the action that led to it in full, and earlier steps in brief. */
export function formatTimeline(journal: Pick<StoredJournal, 'events' | 'resources'>): string {
  const steps = bySteps(journal.events);
  const focus = focusOf(steps, journal);
  const earlier = steps.slice(0, focus).flatMap((events) => linesOf(events, IN_BRIEF));
  const excess = earlier.length - MOST_EARLIER_LINES;
  if (excess > 1) earlier.splice(0, excess, `${MARGIN}… ${excess} earlier lines`);
  return printable([...earlier, ...steps.slice(focus).flatMap((events) => linesOf(events, IN_FULL))].join('\n'));
}

function linesOf(events: readonly StoredEvent[], room: Room & { readonly width: number }): string[] {
  return condense(events, room).map((event) => {
    if (event.kind === 'gap') return `${MARGIN}… ${event.text}`;
    const text = describeEvent(event);
    // A JSON logger puts a whole stack trace on one line.
    const width = event.kind === 'log' ? Math.max(room.width, text.includes('\\n') ? 2000 : 0) : room.width;
    const line = text.length > width ? `${text.slice(0, width)}…` : text;
    return `${`${Math.round(event.at)} ms`.padStart(8)}  ${event.kind === 'step' ? '' : '  '}${line}`;
  });
}
