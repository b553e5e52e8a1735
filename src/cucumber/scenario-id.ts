import type { ITestCaseHookParameter } from '@cucumber/cucumber';

/** Like "features/pay.feature: Paying by <card> | visa | 12". It has no line number, so edits around it keep it. */
export function scenarioId({ pickle, gherkinDocument }: ITestCaseHookParameter): string {
  const children = gherkinDocument.feature?.children ?? [];
  const scenarios = children
    .flatMap((child) => child.rule?.children ?? child)
    .flatMap(({ scenario }) => scenario ?? []);
  const all = scenarios.flatMap(({ id, name, examples }) => {
    const rows = examples.flatMap(({ tableBody }) => tableBody);
    if (rows.length === 0) return [{ node: id, title: name }];
    return rows.map((row) => ({ node: row.id, title: [name, ...row.cells.map(({ value }) => value)].join(' | ') }));
  });
  const index = all.findIndex(({ node }) => node === pickle.astNodeIds.at(-1));
  const title = all[index]?.title ?? pickle.name;
  const namesakes = all.slice(0, Math.max(0, index)).filter((other) => other.title === title).length;
  return `${pickle.uri.replaceAll('\\', '/')}: ${title}${namesakes > 0 ? ` #${namesakes + 1}` : ''}`;
}
