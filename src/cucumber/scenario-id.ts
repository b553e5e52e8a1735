import type { ITestCaseHookParameter } from '@cucumber/cucumber';

type Document = ITestCaseHookParameter['gherkinDocument'];

const known = new WeakMap<Document, ReadonlyMap<string, string>>();

/** Like "features/pay.feature: Paying by <card> | visa | 12". It has no line number, so edits around it keep it. */
export function scenarioId({
  pickle,
  gherkinDocument,
}: Pick<ITestCaseHookParameter, 'pickle' | 'gherkinDocument'>): string {
  const titles = known.get(gherkinDocument) ?? titlesByNode(gherkinDocument);
  known.set(gherkinDocument, titles);
  return `${pickle.uri.replaceAll('\\', '/')}: ${titles.get(pickle.astNodeIds.at(-1) ?? '') ?? pickle.name}`;
}

/** Namesakes are numbered, from the second on. */
function titlesByNode({ feature }: Document): Map<string, string> {
  const scenarios = (feature?.children ?? [])
    .flatMap((child) => child.rule?.children ?? child)
    .flatMap(({ scenario }) => scenario ?? []);
  const all = scenarios.flatMap(({ id, name, examples }) => {
    const rows = examples.flatMap(({ tableBody }) => tableBody);
    if (rows.length === 0) return [{ node: id, title: name }];
    return rows.map((row) => ({ node: row.id, title: [name, ...row.cells.map(({ value }) => value)].join(' | ') }));
  });
  const uses = new Map<string, number>();
  const titles = new Map<string, string>();
  for (const { node, title } of all) {
    const use = (uses.get(title) ?? 0) + 1;
    uses.set(title, use);
    titles.set(node, use > 1 ? `${title} #${use}` : title);
  }
  return titles;
}
