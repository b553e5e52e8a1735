import type { Entry } from '../html/page-data.ts';
import { button, fill, h } from './dom.ts';
import { duration, linkTo, mark, type Verdict, verdictOf, wordsFor } from './marks.ts';

const PAGE = 100;

/** The filters, and the scenarios that pass them, drawn a page at a time. */
export class ScenarioList {
  readonly element: HTMLElement;
  readonly search = h('input', {
    type: 'search',
    placeholder: 'Filter by name, step or error  ( / )',
    'aria-label': 'Filter',
  });
  readonly #entries: readonly Entry[];
  readonly #texts: readonly string[];
  readonly #tag: HTMLSelectElement;
  readonly #verdicts = new Set<Verdict>();
  readonly #count = h('span', { class: 'quiet', role: 'status' });
  readonly #list = h('ul');
  readonly #more = button({ class: 'gap' }, () => this.#draw(this.#list.children.length + PAGE), 'Show more');
  #matching: readonly Entry[] = [];
  #current: Entry | undefined;

  constructor(entries: readonly Entry[]) {
    this.#entries = entries;
    this.#texts = entries.map(({ name, feature, id, tags, words }) =>
      [name, feature, id, ...tags, words].join('\n').toLowerCase(),
    );
    const tags = [...new Set(entries.flatMap((entry) => entry.tags))].sort();
    this.#tag = h(
      'select',
      { 'aria-label': 'Tag' },
      h('option', { value: '' }, 'Any tag'),
      tags.map((tag) => h('option', {}, tag)),
    );
    const chips = [...new Set(entries.map(verdictOf))].map((verdict) => this.#chip(verdict));
    const filters = h('div', 'filters', this.search, h('div', 'chips', chips), h('div', {}, this.#tag, this.#count));
    filters.addEventListener('input', () => this.#filter());
    this.element = h('nav', { 'aria-label': 'Scenarios' }, filters, h('div', 'scroll', this.#list, this.#more));
    new IntersectionObserver(([seen]) => seen?.isIntersecting && this.#more.click()).observe(this.#more);
    this.#filter();
  }

  markCurrent(entry: Entry | undefined): void {
    this.#current = entry;
    this.#list.querySelector('[aria-current]')?.removeAttribute('aria-current');
    const link = this.#linkAt(entry ? this.#matching.indexOf(entry) : -1);
    link?.setAttribute('aria-current', 'true');
    link?.scrollIntoView({ block: 'nearest' });
  }

  /** Opens the next scenario, or with -1 the one before. */
  move(by: 1 | -1): void {
    const position = (this.#current ? this.#matching.indexOf(this.#current) : -1) + by;
    const link = this.#linkAt(position);
    if (!link) return;
    this.markCurrent(this.#matching[position]);
    link.focus();
    link.click();
  }

  #linkAt(position: number): HTMLAnchorElement | undefined {
    this.#draw(position + 1);
    return this.#list.children[position]?.querySelector('a') ?? undefined;
  }

  #chip(verdict: Verdict): HTMLElement {
    const toggle = (self: HTMLElement): void => {
      if (!this.#verdicts.delete(verdict)) this.#verdicts.add(verdict);
      self.setAttribute('aria-pressed', String(this.#verdicts.has(verdict)));
      this.#filter();
    };
    const count = this.#entries.filter((entry) => verdictOf(entry) === verdict).length;
    return button(
      { class: `chip dotted ${verdict}`, 'aria-pressed': 'false' },
      toggle,
      `${count} ${wordsFor(verdict)}`,
    );
  }

  #filter(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    this.#matching = this.#entries.filter(
      (entry, index) =>
        (this.#verdicts.size === 0 || this.#verdicts.has(verdictOf(entry))) &&
        (!this.#tag.value || entry.tags.includes(this.#tag.value)) &&
        words.every((word) => this.#texts[index]?.includes(word)),
    );
    fill(this.#count, `${this.#matching.length} of ${this.#entries.length}`);
    fill(this.#list);
    this.#draw(PAGE);
  }

  #draw(upTo: number): void {
    for (const entry of this.#matching.slice(this.#list.children.length, upTo)) {
      const words = h('span', 'text', entry.name, h('small', {}, entry.headline || entry.feature));
      const attributes = { href: linkTo(entry.id), 'aria-current': entry === this.#current && 'true' };
      this.#list.append(h('li', {}, h('a', attributes, mark(verdictOf(entry)), words, duration(entry.duration))));
    }
    this.#more.hidden = this.#list.children.length >= this.#matching.length;
  }
}
