import { formatDuration } from '../../time/duration.ts';
import type { PageData } from '../html/page-data.ts';
import { isProblem } from '../run/model.ts';
import { button, fill, h } from './dom.ts';
import { linkTo, mark } from './marks.ts';
import { overview, timeBar } from './overview.ts';
import { ScenarioList } from './scenario-list.ts';
import { scenarioView } from './scenario-view.ts';
import { attemptsAt, unpack } from './unpack.ts';

function start(data: PageData): void {
  const list = new ScenarioList(data.entries);
  const main = h('main', { tabindex: '0' });
  const route = async (): Promise<void> => {
    const { hash } = location;
    const opensOnFailure = hash === '' && data.failures.length === 0;
    const position = data.entries.findIndex(({ id, status }) =>
      opensOnFailure ? isProblem(status) : linkTo(id) === hash,
    );
    const entry = data.entries[position];
    list.markCurrent(entry);
    const view = entry ? scenarioView(entry, await attemptsAt(position)) : overview(data);
    // The reader may have moved on while this one was unpacked.
    if (location.hash === hash) fill(main, view).scrollTo(0, 0);
  };
  document.getElementById('waiting')?.replaceWith(header(data), list.element, main);
  addEventListener('hashchange', route);
  addEventListener('keydown', (event) => onKey(event, list, main));
  void route();
}

function header({ success, entries, startedAt, duration, environment, time }: PageData): HTMLElement {
  const failed = entries.filter(({ status }) => isProblem(status) && status !== 'unfinished').length;
  const passed = entries.filter(({ status }) => status === 'passed').length;
  const share = (count: number): string =>
    `${count === entries.length ? count : `${count} of ${entries.length}`} scenario${entries.length === 1 ? '' : 's'}`;
  const verdict = success ? `${share(passed)} passed` : failed > 0 ? `${share(failed)} failed` : 'The run failed';
  const began = startedAt && new Date(startedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const facts = ['Coldframe', environment, began, formatDuration(duration)].filter(Boolean).join(' · ');
  return h(
    'header',
    {},
    h(
      'div',
      'verdict',
      mark(success ? 'passed' : 'failed'),
      h('div', {}, h('h1', {}, verdict), h('p', 'quiet', facts)),
    ),
    timeBar(time),
    h(
      'div',
      'chips',
      h('a', { class: 'chip', href: '#overview' }, 'Overview'),
      button({ class: 'chip' }, switchTheme, 'Light / dark'),
    ),
  );
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = isDark ? 'light' : 'dark';
}

function onKey(event: KeyboardEvent, list: ScenarioList, main: HTMLElement): void {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || target instanceof HTMLSelectElement) return;
  const isInList = target instanceof Node && list.element.contains(target);
  const isTyping = target === list.search;
  if ((key === 'ArrowDown' && isInList) || (key === 'j' && !isTyping)) list.move(1);
  else if ((key === 'ArrowUp' && isInList) || (key === 'k' && !isTyping)) list.move(-1);
  else if (key === 'ArrowRight' && isInList && !isTyping) main.focus();
  else if (key === '/' && !isTyping) list.search.focus();
  else return;
  event.preventDefault();
}

void unpack<PageData>('run').then(start);
