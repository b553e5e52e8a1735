import type { FeatureChild, RuleChild, Scenario } from '@cucumber/messages';
import { distance } from 'fastest-levenshtein';
import { ColdframeError } from '../errors/coldframe-error.ts';

/** Cucumber leaves a misspelt `<column>` as text, so every row would run the same, wrong scenario. */
export function checkOutlines(children: readonly (FeatureChild | RuleChild)[], name: string): void {
  for (const child of children) {
    if ('rule' in child && child.rule) checkOutlines(child.rule.children, name);
    if (child.scenario) checkColumns(child.scenario, name);
  }
}

function checkColumns({ steps, examples }: Scenario, name: string): void {
  const columns = examples.flatMap(({ tableHeader }) => tableHeader?.cells.map(({ value }) => value) ?? []);
  const uses = steps.flatMap(({ text, docString, dataTable, location }) => {
    const cells = dataTable?.rows.flatMap((row) => row.cells.map(({ value }) => value)) ?? [];
    const whole = [text, docString?.content, ...cells].join('\n');
    // An element of XML or HTML has an end tag.
    const words = [...whole.matchAll(/<([^<>/\n]+)>/g)].flatMap(([, word]) =>
      word && !whole.includes(`</${word}>`) ? word : [],
    );
    return words.map((word) => ({ word, line: location.line }));
  });
  const unused = columns.filter((column) => !uses.some(({ word }) => word === column));
  for (const { word, line } of uses.filter(({ word }) => !columns.includes(word))) {
    const meant = unused.find(
      (column) => distance(word.toLowerCase(), column.toLowerCase()) <= Math.min(2, column.length / 2),
    );
    if (meant) {
      throw new ColdframeError(`${name}:${line}: the examples have no column <${word}>. Did you mean <${meant}>?`);
    }
  }
}
