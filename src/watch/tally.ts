import { displayPath } from '../files/display-path.ts';
import { formatDuration } from '../time/duration.ts';
import type { RunResult } from './protocol.ts';
import type { Work } from './work.ts';

const PATHS_SHOWN = 3;

/** Remembers which scenarios are failing, so that a green part never reads as a green whole. */
export class Tally {
  #failing = new Set<string>();

  get failing(): string[] {
    return [...this.#failing];
  }

  /** Returns the verdict in words. No result means that Cucumber's process ended. */
  add(result: RunResult | undefined, milliseconds: number, wasWhole: boolean): string {
    if (!result) return 'Failed.';
    const { verdict, passed, failed, selected } = result;
    if (verdict === 'broken') return 'Failed before any scenario could run.';
    if (verdict === 'empty') return wasWhole ? 'No scenario is selected.' : 'No selected scenario is in what changed.';
    const ran = new Set([...passed, ...failed]);
    const exists = new Set(selected);
    const others = this.failing.filter((id) => !ran.has(id) && exists.has(id));
    this.#failing = new Set([...failed, ...others]);
    const failure = failed.length > 0 ? `Failed: ${failed.length} of` : 'Failed as a whole, after';
    const count = `${verdict === 'passed' ? 'Passed:' : failure} ${scenarios(ran.size)}`;
    const rest = others.length > 0 ? ` Still failing from before: ${scenarios(others.length)}.` : '';
    return `${count}, in ${formatDuration(milliseconds)}.${rest}`;
  }
}

export function describeStart({ paths, changed, afresh, everything }: Work): string {
  const shown = [...paths].slice(0, PATHS_SHOWN).map(displayPath).join(', ');
  const more = paths.size > PATHS_SHOWN ? ` and ${paths.size - PATHS_SHOWN} more` : '';
  const renewed = afresh ? 'Starting afresh.' : changed.size > 0 && `Renewing ${[...changed].join(', ')}.`;
  const sentences = [paths.size > 0 && `Changed: ${shown}${more}.`, renewed];
  return [...sentences, `Running ${everything ? 'all scenarios' : 'its scenarios'}.`].filter(Boolean).join(' ');
}

function scenarios(count: number): string {
  return `${count} ${count === 1 ? 'scenario' : 'scenarios'}`;
}
