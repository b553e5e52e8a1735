import { formatDuration } from '../../time/duration.ts';
import type { Attempt, Run } from '../run/model.ts';
import type { Section, Table, TimeSpent } from './page-data.ts';

const MOST_ROWS = 8;
const STAGES: Readonly<Record<string, string>> = {
  startMocks: 'Mocks',
  startDatabasesAndQueues: 'Databases and queues',
  startServices: 'Services',
  takeBaseline: 'Baseline',
};

export function timeSpent(run: Run): TimeSpent {
  const attempts = attemptsOf(run);
  const steps = attempts.flatMap((attempt) => attempt.steps);
  const resets = attempts.reduce((total, { journal }) => total + (journal?.reset ?? 0), 0);
  return {
    'Start-up': sum(run.hooks.filter(({ kind }) => kind === 'start-up')),
    Resets: resets,
    Steps: sum(steps.filter(({ kind }) => kind === 'step')),
    // A reset happens inside a Before hook.
    Hooks: Math.max(0, sum(steps.filter(({ kind }) => kind !== 'step')) - resets),
    Teardown: sum(run.hooks.filter(({ kind }) => kind === 'teardown')),
  };
}

export function timeSection(run: Run): Section {
  const tables = [slowestScenarios(run), costliestSteps(run), startUp(run)];
  return { title: 'Where the time went', tables: tables.filter(({ rows }) => rows.length > 0) };
}

function slowestScenarios({ scenarios }: Run): Table {
  const rows = longest(scenarios).map(({ id, name, feature, duration }) => ({
    scenario: id,
    cells: [name, feature, formatDuration(duration)],
  }));
  return { caption: 'Slowest scenarios', columns: ['Scenario', 'Feature', 'Time'], rows };
}

function costliestSteps(run: Run): Table {
  const totals = new Map<string, { text: string; count: number; duration: number }>();
  for (const step of attemptsOf(run).flatMap(({ steps }) => steps)) {
    if (step.kind !== 'step') continue;
    const { count = 0, duration = 0 } = totals.get(step.text) ?? {};
    totals.set(step.text, { text: step.text, count: count + 1, duration: duration + step.duration });
  }
  const rows = longest([...totals.values()]).map(({ text, count, duration }) => ({
    cells: [text, String(count), formatDuration(duration)],
  }));
  return { caption: 'Costliest steps', columns: ['Step', 'Uses', 'Time in all'], rows };
}

function startUp(run: Run): Table {
  const lanes = attemptsOf(run).flatMap(({ journal }) => (journal?.startUp ? [journal.startUp] : []));
  const rows = Object.keys(lanes[0] ?? {}).map((stage) => ({
    cells: [STAGES[stage] ?? stage, formatDuration(Math.max(...lanes.map((lane) => lane[stage] ?? 0)))],
  }));
  return {
    caption: lanes.length > 1 ? `Start-up, slowest of ${lanes.length} lanes` : 'Start-up',
    columns: ['Stage', 'Time'],
    rows,
  };
}

function attemptsOf({ scenarios }: Run): Attempt[] {
  return scenarios.flatMap(({ attempts }) => attempts);
}

function longest<T extends { readonly duration: number }>(items: readonly T[]): T[] {
  const timed = items.filter(({ duration }) => duration > 0);
  return timed.sort((left, right) => right.duration - left.duration).slice(0, MOST_ROWS);
}

function sum(items: readonly { readonly duration: number }[]): number {
  return items.reduce((total, { duration }) => total + duration, 0);
}
