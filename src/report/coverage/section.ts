import type { Section, Table } from '../html/page-data.ts';
import type { Run } from '../run/model.ts';
import { KINDS } from './catalogue.ts';
import { type Coverage, coverageOf, NOUNS } from './coverage.ts';

/** For the HTML report. Undefined when there is nothing to measure. */
export function coverageSection(run: Run): Section | undefined {
  const coverage = coverageOf(run);
  if (!coverage || coverage.items.length + coverage.unlisted.length === 0) return undefined;
  const unlisted = coverage.unlisted.map(({ reason }) => `Not measured: ${reason}`);
  const tables = [
    totalsTable(coverage),
    operationsTable(coverage),
    ...(['methods', 'topics'] as const).map((kind) => namesTable(coverage, kind)),
  ];
  return {
    title: 'Coverage',
    summary: ['What the passing scenarios of this run exercised.', ...unlisted].join(' '),
    tables: tables.filter(({ rows }) => rows.length > 0),
  };
}

function totalsTable({ totals }: Coverage): Table {
  const rows = KINDS.filter((kind) => totals[kind].total > 0).map((kind): Table['rows'][number] => {
    const { covered, total, percent, threshold } = totals[kind];
    const share = `${percent}%${threshold ? ` (threshold ${threshold}%)` : ''}`;
    const tone = !threshold ? undefined : 100 * covered < threshold * total ? 'bad' : 'good';
    return { cells: [NOUNS[kind], `${covered} of ${total}`, share], tone };
  });
  return { columns: ['Kind', 'Exercised', 'Share'], rows };
}

function operationsTable({ items }: Coverage): Table {
  const rows = leastCoveredFirst(items, 'operations').map(({ resource, name, scenarios }): Table['rows'][number] => {
    const statuses = items.filter((item) => item.status && item.resource === resource && item.name === name);
    const list = (wereSeen: boolean): string =>
      statuses.flatMap((item) => (item.scenarios > 0 === wereSeen ? (item.status ?? []) : [])).join(', ');
    const tone = scenarios === 0 ? 'bad' : list(false) ? 'warning' : 'good';
    return { cells: [name, resource, list(true), list(false), String(scenarios)], tone };
  });
  return { caption: NOUNS.operations, columns: ['Operation', 'Service', 'Seen', 'Never seen', 'Scenarios'], rows };
}

function namesTable({ items }: Coverage, kind: 'methods' | 'topics'): Table {
  const rows = leastCoveredFirst(items, kind).map(({ resource, name, scenarios }): Table['rows'][number] => ({
    cells: [name, resource, String(scenarios)],
    tone: scenarios === 0 ? 'bad' : 'good',
  }));
  return kind === 'methods'
    ? { caption: NOUNS.methods, columns: ['Method', 'Service', 'Scenarios'], rows }
    : { caption: 'Topics', columns: ['Topic', 'Queue', 'Scenarios'], rows };
}

function leastCoveredFirst(items: Coverage['items'], kind: string): Coverage['items'] {
  return items.filter((item) => item.kind === kind).sort((one, other) => one.scenarios - other.scenarios);
}
