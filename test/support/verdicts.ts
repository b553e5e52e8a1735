import { readFileSync } from 'node:fs';

const WORST_LAST = ['PASSED', 'SKIPPED', 'PENDING', 'UNDEFINED', 'AMBIGUOUS', 'FAILED'];

/** From a project's last run: each scenario's `{ status, message }` by name. One run can so test many steps. */
export function verdicts(project) {
  const { all, byId } = messagesOf(project);
  return Object.fromEntries(
    all('testCaseStarted').map(({ id, testCaseId }) => {
      const results = all('testStepFinished')
        .filter(({ testCaseStartedId }) => testCaseStartedId === id)
        .map(({ testStepResult }) => testStepResult);
      const status = WORST_LAST.findLast((candidate) => results.some((result) => result.status === candidate));
      const message = results.flatMap((result) => result.message ?? []).join('\n');
      return [byId('pickle', byId('testCase', testCaseId).pickleId).name, { status, message }];
    }),
  );
}

/** From a project's last run: the text of each step that failed. */
export function failedSteps(project) {
  const { all } = messagesOf(project);
  const testSteps = all('testCase').flatMap((testCase) => testCase.testSteps);
  const texts = new Map(all('pickle').flatMap(({ steps }) => steps.map(({ id, text }) => [id, text])));
  return all('testStepFinished')
    .filter(({ testStepResult }) => testStepResult.status === 'FAILED')
    .flatMap(({ testStepId }) => texts.get(testSteps.find(({ id }) => id === testStepId).pickleStepId) ?? []);
}

function messagesOf(project) {
  const envelopes = readFileSync(project.path('reports/messages.ndjson'), 'utf8').trim().split('\n').map(JSON.parse);
  const all = (kind) => envelopes.flatMap((envelope) => envelope[kind] ?? []);
  const byId = (kind, id) => all(kind).find((item) => item.id === id);
  return { all, byId };
}
