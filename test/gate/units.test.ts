import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { History } from '../../src/gate/history.ts';
import { judgeScenario, runReasons } from '../../src/gate/judge.ts';
import { markdownSummary } from '../../src/gate/markdown.ts';
import { select } from '../../src/gate/select.ts';
import { verdictOf } from '../../src/gate/verdict.ts';

const scenario = (name, more = {}) => ({ id: name, name, uri: 'features/a.feature', line: 1, tags: [], ...more });
const subject = { service: 'shop', startedAt: new Date().toISOString() };

test('selects by tag, and by listed tag, path and name; an entry that selects nothing is a reason to close', () => {
  const all = [
    scenario('tagged', { tags: ['@service:shop'] }),
    scenario('smoke', { tags: ['@smoke'] }),
    scenario('in folder', { uri: 'features/pay/a.feature' }),
    scenario('beside folder', { uri: 'features/payments.feature' }),
    scenario('named'),
    scenario('other', { tags: ['@service:shopping'] }),
  ];
  const { selected, reasons } = select(all, {
    declaration: { name: 'shop', place: () => 'coldframe.yml:3' },
    listed: ['@smoke', '../features/pay', { name: 'named' }, { name: 'renamed' }],
    directory: resolve('environments'),
    everyService: ['shop', 'shopping'],
  });
  expect(selected.map(({ name }) => name)).toEqual(['tagged', 'smoke', 'in folder', 'named']);
  expect(reasons).toEqual([{ code: 'unusable', message: 'coldframe.yml:3: {"name":"renamed"} selects no scenario.' }]);
});

test('history follows a scenario to another line, counts a run once, and leaves skips out', () => {
  const history = new History();
  const ran = (startedAt, status, duration, passedOnRetry = false) =>
    history.add([scenario('a', { line: startedAt, status, passedOnRetry, attempts: [{ startedAt, duration }] })]);
  ran(4, 'passed', 300, true);
  ran(1, 'passed', 100);
  ran(1, 'passed', 100);
  ran(2, 'failed', 5000);
  ran(3, 'passed', 200);
  ran(5, 'skipped', 1);
  expect(history.of(scenario('a'), [], 300)).toEqual({
    runs: 4,
    failureRate: 0.25,
    flakeRate: 0.25,
    durations: [100, 200, 300],
    durationChange: 0.5,
  });
  expect(history.of(scenario('b'), [], 300)).toBeUndefined();
});

test('no reason is needed to stay closed', () => {
  const lost = judgeScenario(scenario('a'), { scenarios: [] }, () => undefined);
  expect([verdictOf(subject, []).open, verdictOf(subject, [], [lost]).open]).toEqual([false, false]);
});

test('a failed teardown or a bad exit code closes a gate whose scenarios all passed', () => {
  const run = { isFinished: true, success: true, hooks: [], problems: [], scenarios: [] };
  const reasons = (ending) =>
    runReasons({ run, exitedWell: true, ending: 'It ended.', ...ending }, [{ status: 'passed' }]);
  expect(reasons({})).toEqual([]);
  expect(reasons({ exitedWell: false })).toEqual([{ code: 'crash', message: 'It ended.' }]);
  expect(reasons({ run: { ...run, hooks: [{ kind: 'teardown', status: 'failed', message: 'Oh.' }] } })).toEqual([
    { code: 'crash', message: 'The teardown failed: Oh.' },
  ]);
});

test('a name cannot leave its table cell', () => {
  const summary = markdownSummary(verdictOf(subject, [], [{ name: 'a|`b`\n# c', status: 'passed', duration: 1 }]));
  expect(summary).toContain('| `` a\\|`b` # c `` | passed | 1 ms |');
});
