import { printable } from '../../secrets/printable.ts';
import { KINDS } from './catalogue.ts';
import { type Coverage, NOUNS } from './coverage.ts';

/** For the terminal: the totals, what was never exercised, and the `top` gaps in real traffic. */
export function describeCoverage({ totals, items, unlisted, traffic }: Coverage, top: number): string {
  const lines = KINDS.filter((kind) => totals[kind].total > 0).map((kind) => {
    const { covered, total, percent } = totals[kind];
    return `${NOUNS[kind].padEnd(16)}${`${percent}%`.padStart(6)}  ${covered} of ${total}`;
  });
  if (lines.length === 0)
    lines.push('There is nothing to measure: no service has "openapi" or gRPC, and no queue has topics.');
  lines.push(...unlisted.map(({ reason }) => `Not measured: ${reason}`));

  const missed = new Map<string, string[] | undefined>();
  for (const { resource, name, status } of items.filter(({ scenarios }) => scenarios === 0)) {
    const title = `${resource}  ${name}`;
    // An operation that was never called needs no list of statuses.
    if (!missed.has(title)) missed.set(title, status ? [] : undefined);
    if (status) missed.get(title)?.push(status);
  }
  if (missed.size > 0) lines.push('', 'Never exercised:');
  for (const [title, statuses] of missed) lines.push(`  ${title}${statuses ? ` with ${statuses.join(', ')}` : ''}`);

  if (traffic) {
    const { calls, uncovered } = traffic;
    lines.push(
      '',
      uncovered.length > 0 ? 'The most used calls that no scenario covers:' : 'All of the traffic is covered.',
    );
    for (const { call, count, resource = 'not documented' } of uncovered.slice(0, top)) {
      const share = `${((100 * count) / (calls || 1)).toFixed(1)}%`;
      lines.push(`${String(count).padStart(9)} ${share.padStart(6)}  ${call} (${resource})`);
    }
    if (uncovered.length > top) lines.push(`  … and ${uncovered.length - top} more`);
  }
  return printable(lines.join('\n'));
}
