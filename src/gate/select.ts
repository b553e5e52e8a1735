import { resolve, sep } from 'node:path';
import type { Declaration } from '../config/config.ts';
import type { ServiceGate } from '../config/gate-keys.ts';
import { suggest } from '../errors/nearest.ts';
import type { ScenarioRun } from '../report/run/model.ts';
import type { Reason } from './verdict.ts';

const SERVICE_TAG = '@service:';
type Entry = NonNullable<ServiceGate['scenarios']>[number];

export interface Selector {
  readonly declaration: Pick<Declaration, 'name' | 'place'>;
  readonly listed: readonly Entry[];
  /** Where listed paths start from. */
  readonly directory: string;
  readonly everyService: readonly string[];
}

/** A misspelt tag or a stale entry would quietly take a scenario out of the gate, so each is a reason to close it. */
export function select(
  all: readonly ScenarioRun[],
  { declaration, listed, directory, everyService }: Selector,
): { selected: ScenarioRun[]; reasons: Reason[] } {
  const own = SERVICE_TAG + declaration.name;
  const selected = all.filter((scenario) => [own, ...listed].some((entry) => fits(scenario, entry, directory)));
  const problems = listed
    .filter((entry) => !all.some((scenario) => fits(scenario, entry, directory)))
    .map((entry) => `${declaration.place('gate', 'scenarios')}: ${JSON.stringify(entry)} selects no scenario.`);
  for (const tag of new Set(all.flatMap(({ tags }) => tags.filter((each) => each.startsWith(SERVICE_TAG))))) {
    const name = tag.slice(SERVICE_TAG.length);
    if (everyService.includes(name)) continue;
    const place = all.find(({ tags }) => tags.includes(tag))?.id;
    problems.push(`${place} is tagged ${tag}, but there is no such service. ${suggest(name, everyService)}`);
  }
  for (const { id, tags } of all) {
    const slip = tags.find((tag) => /^@services?[:=]/i.test(tag) && !tag.startsWith(SERVICE_TAG));
    if (slip) problems.push(`${id} is tagged ${slip}, which no gate selects. Start the tag with ${SERVICE_TAG}`);
  }
  const reasons = problems.map((message): Reason => ({ code: 'unusable', message }));
  if (selected.length === 0) {
    const message = `No scenario is tagged ${own}, or listed under services.${declaration.name}.gate.scenarios.`;
    reasons.push({ code: 'no-scenarios', message });
  }
  return { selected, reasons };
}

function fits({ name, tags, uri }: ScenarioRun, entry: Entry, directory: string): boolean {
  if (typeof entry !== 'string') return name === entry.name;
  if (entry.startsWith('@')) return tags.includes(entry);
  return (resolve(uri) + sep).startsWith(resolve(directory, entry) + sep);
}
