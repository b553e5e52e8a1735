import { formatDuration } from '../../time/duration.ts';
import type { PageData, Section, Table, TimeSpent } from '../html/page-data.ts';
import { type Child, h } from './dom.ts';
import { linkTo } from './marks.ts';
import { failureBox } from './scenario-view.ts';

export function overview({ failures, sections }: PageData): Child {
  return [failures.map(({ title, message }) => failureBox(title, message)), sections.map(sectionView)];
}

export function timeBar(time: TimeSpent): HTMLElement {
  const parts = Object.entries(time).map(([name, spent], index) => ({
    name,
    spent,
    colour: `--colour: var(--time-${index})`,
  }));
  return h(
    'div',
    { class: 'time', title: 'Summed over all workers and shards' },
    h(
      'div',
      'bar',
      parts.map(({ spent, colour }) => h('span', { style: `flex-grow: ${spent}; ${colour}` })),
    ),
    h(
      'ul',
      {},
      parts.map(({ name, spent, colour }) => h('li', { style: colour }, `${name} `, h('b', {}, formatDuration(spent)))),
    ),
  );
}

function sectionView({ title, summary, tables }: Section): HTMLElement {
  return h('section', 'section', h('h2', {}, title), summary && h('p', 'quiet', summary), tables.map(tableView));
}

function tableView({ caption, columns, rows }: Table): HTMLElement {
  const body = rows.map(({ cells, tone, scenario }) =>
    h(
      'tr',
      { class: tone },
      cells.map((cell, index) =>
        h('td', {}, scenario && index === 0 ? h('a', { href: linkTo(scenario) }, cell) : cell),
      ),
    ),
  );
  const head = h(
    'tr',
    {},
    columns.map((column) => h('th', { scope: 'col' }, column)),
  );
  return h('table', {}, caption && h('caption', {}, caption), h('thead', {}, head), h('tbody', {}, body));
}
