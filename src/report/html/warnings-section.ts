import type { Run } from '../run/model.ts';
import { sourceWarnings, stepWarnings } from '../warnings.ts';
import type { Section } from './page-data.ts';

export function warningsSection(run: Run): Section | undefined {
  const rows = [...sourceWarnings(run), ...stepWarnings(run)].map(({ place, text, scenario }) => ({
    cells: [place, text],
    tone: 'warning' as const,
    scenario,
  }));
  if (rows.length === 0) return undefined;
  return {
    title: 'Warnings',
    summary: 'These fail nothing, but may hide a false pass.',
    tables: [{ columns: ['Where', 'What'], rows }],
  };
}
