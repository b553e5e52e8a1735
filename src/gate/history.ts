import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../errors/coldframe-error.ts';
import type { ScenarioRun } from '../report/run/model.ts';
import { readRun } from '../report/run/read-run.ts';
import type { Past } from './verdict.ts';

const MOST_DURATIONS = 20;

interface Trial {
  readonly outcome: 'passed' | 'flaked' | 'failed';
  readonly duration: number;
}

/** How each scenario did in earlier runs. It informs, and never decides. */
export class History {
  /** By scenario, then by when it began: a file that is given twice counts once. */
  readonly #trials = new Map<string, Map<number, Trial>>();

  /** Message files, or folders that hold some. A pipeline's first run has none, so what is unreadable is only told. */
  static async read(paths: readonly string[], warn: (text: string) => void): Promise<History> {
    const history = new History();
    for (const file of paths.flatMap(messageFiles)) {
      await readRun(file).then(
        ({ scenarios }) => history.add(scenarios),
        (error) => warn(`Left out of the history: ${messageOf(error)}`),
      );
    }
    return history;
  }

  add(scenarios: readonly ScenarioRun[]): void {
    for (const scenario of scenarios) {
      const { status, passedOnRetry, attempts } = scenario;
      const last = attempts.at(-1);
      if (!last || (status !== 'passed' && status !== 'failed')) continue;
      const key = keyOf(scenario, scenarios);
      const trial: Trial = { outcome: passedOnRetry ? 'flaked' : status, duration: last.duration };
      this.#trials.set(key, (this.#trials.get(key) ?? new Map()).set(last.startedAt, trial));
    }
  }

  /** `among` are the scenarios that it was selected with, and `duration` is that of its pass now. */
  of(scenario: ScenarioRun, among: readonly ScenarioRun[], duration: number | undefined): Past | undefined {
    const byTime = [...(this.#trials.get(keyOf(scenario, among)) ?? [])].sort(([left], [right]) => left - right);
    const trials = byTime.map(([, trial]) => trial);
    if (trials.length === 0) return undefined;
    const rate = (wanted: Trial['outcome']): number =>
      trials.filter(({ outcome }) => outcome === wanted).length / trials.length;
    const passes = trials.filter(({ outcome }) => outcome !== 'failed');
    const durations = passes.slice(-MOST_DURATIONS).map((trial) => Math.round(trial.duration));
    const usual = durations.toSorted((left, right) => left - right)[Math.floor(durations.length / 2)];
    return {
      runs: trials.length,
      failureRate: rate('failed'),
      flakeRate: rate('flaked'),
      durations,
      durationChange: usual && duration !== undefined ? Number((duration / usual - 1).toFixed(2)) : undefined,
    };
  }
}

/** Without the line, which moves with every edit above it. Namesakes are told apart by their order. */
function keyOf({ uri, name, line }: ScenarioRun, among: readonly ScenarioRun[]): string {
  const earlier = among.filter((other) => other.uri === uri && other.name === name && other.line < line);
  return JSON.stringify([uri, name, earlier.length]);
}

function messageFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ndjson'))
    .map((name) => join(path, name));
}
