import { condense, type Gap } from '../condense.ts';
import type { StoredEvent, StoredJournal } from '../journal/format.ts';
import { arrowOf, type Party, partiesOf } from './arrows.ts';
import { button, type Child, disclosure, h } from './dom.ts';
import { eventDetails } from './event-details.ts';

const ROOM = { logs: [15, 15], others: [40, 40] } as const;
const LONGEST_PREVIEW = 240;

/** A sequence diagram made of rows, so that steps and payloads can open between its arrows. */
export class Diagram {
  readonly #journal: StoredJournal | undefined;
  readonly #parties: readonly Party[];

  constructor(journal: StoredJournal | undefined) {
    this.#journal = journal;
    this.#parties = journal ? partiesOf(journal) : [];
  }

  frame(steps: Child): HTMLElement {
    const heads = this.#parties.map(({ name, role }) =>
      h('div', { class: `party ${role}`, title: name }, h('small', {}, role), h('b', {}, breakable(name))),
    );
    const style = `--parties: ${Math.max(1, heads.length)}`;
    return h(
      'section',
      { class: 'diagram', style, 'aria-label': 'Steps' },
      heads.length > 0 && h('div', 'parties', heads),
      steps,
    );
  }

  rows(events: readonly StoredEvent[]): Child {
    const rows = condense(events, ROOM).map((each) => (each.kind === 'gap' ? this.#gap(each) : this.#row(each)));
    return events.length > 0 && h('div', 'lifelines', rows);
  }

  #gap({ text, events }: Gap): HTMLElement {
    const unfold = (self: HTMLElement): void => {
      const rows = events.map((event) => this.#row(event));
      self.replaceWith(...rows);
      rows[0]?.querySelector('summary')?.focus();
    };
    return button({ class: 'gap' }, unfold, `Show ${text}`);
  }

  #row(event: StoredEvent): HTMLElement {
    const journal = this.#journal;
    const arrow = journal && arrowOf(event, journal);
    if (!arrow) return h('p', 'gap', 'text' in event && event.text);
    const { from, to, label, preview = '', isReply, isBad } = arrow;
    const [start, end] = [this.#position(from ?? to), this.#position(to)];
    const [left, right] = [Math.min(start, end), Math.max(start, end)];
    const shape = start === end ? 'mark' : start < end ? 'arrow rightward' : 'arrow leftward';
    // Words begin at the arrow's left end, unless that leaves them no room.
    const place =
      left > 60 ? `right: ${100 - right}%; max-width: ${right - 2}%` : `left: ${left}%; max-width: ${99 - left}%`;
    const summary = [
      h('time', {}, `${Math.round(event.at)} ms`),
      h(
        'span',
        'track',
        h('span', 'unseen', from ? `${from.name} to ${to.name}: ` : `${to.name}: `),
        h('span', { class: 'words', style: place }, label && h('b', {}, label), preview.slice(0, LONGEST_PREVIEW)),
        h('span', { class: shape, style: `left: ${left}%; width: ${right - left}%` }),
      ),
    ];
    const classes = [
      'event',
      event.kind,
      (isReply ? from : to)?.role,
      isReply && 'reply',
      isBad && 'bad',
      !from && 'alone',
    ];
    return disclosure(classes.filter(Boolean).join(' '), summary, () => eventDetails(event, journal));
  }

  /** As a percentage of the width. */
  #position({ id }: Party): number {
    return ((this.#parties.findIndex((party) => party.id === id) + 0.5) * 100) / this.#parties.length;
  }
}

function breakable(name: string): Child {
  return name.split(/(?<=[._/-])/).map((piece) => [piece, h('wbr')]);
}
