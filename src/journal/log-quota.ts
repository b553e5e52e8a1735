import type { JournalEvent } from './events.ts';

/** What an event costs besides its text, so that a flood of empty lines is bounded too. */
const COST_OF_A_LINE = 100;
const LAST_LINES = 40;
const LONGEST_LAST_LINE = 2000;

interface Account {
  spent: number;
  dropped: number;
  readonly last: JournalEvent<'log'>[];
}

/** Bounds what each source's logs may take. Past that it counts the lines, and keeps the last few to show. */
export class LogQuota {
  readonly #size: number;
  readonly #accounts = new Map<string, Account>();

  constructor(size: number) {
    this.#size = size;
  }

  admit(event: JournalEvent<'log'>): boolean {
    let account = this.#accounts.get(event.source);
    if (!account) {
      account = { spent: 0, dropped: 0, last: [] };
      this.#accounts.set(event.source, account);
    }
    account.spent += event.text.length + COST_OF_A_LINE;
    if (account.spent <= this.#size) return true;
    const isLong = event.text.length > LONGEST_LAST_LINE;
    account.last[account.dropped++ % LAST_LINES] = isLong
      ? { ...event, text: `${event.text.slice(0, LONGEST_LAST_LINE)}… (cut)` }
      : event;
    return false;
  }

  dropped(source: string): number {
    return this.#accounts.get(source)?.dropped ?? 0;
  }

  /** For each source past its quota: a mark, and its last lines. */
  remains(): JournalEvent[] {
    return [...this.#accounts].flatMap(([source, { dropped, last }]): JournalEvent[] => {
      const lines = last.toSorted((left, right) => left.seq - right.seq);
      const [first] = lines;
      if (!first || dropped === lines.length) return lines;
      const text = `logged ${dropped - lines.length} more lines, which were dropped (limits.log_size)`;
      return [{ kind: 'note', source, text, seq: first.seq - 1, at: first.at }, ...lines];
    });
  }
}
