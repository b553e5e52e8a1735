// What database-reset.js and queue-reset.js share.
import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { Lane } from 'coldframe';
import { timed } from './harness/measure.js';
import { scratchPath } from './harness/scratch.js';

export const PEERS = process.env.COLDFRAME_TEST_PEERS ?? join(homedir(), '.cache/coldframe-peers');

/** Prints a row for each case that the command line names, or else for all. */
export async function tabulate(cases, measure) {
  const known = Object.keys(cases);
  const names = process.argv.length > 2 ? process.argv.slice(2) : known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no "${unknown}". Known: ${known.join(', ')}.`);
  const rows = {};
  for (const name of names) rows[name] = await measure(cases[name], name);
  console.table(rows);
}

/** A new folder with this configuration and these files. */
export function projectWith(config, files = {}) {
  const folder = scratchPath('project');
  for (const [name, content] of Object.entries({ ...files, 'coldframe.yml': JSON.stringify(config) })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** In milliseconds: the start with the baseline, and the end of a scenario in which `act` ran plus the reset. */
export async function resetCost(folder, { warmUp, rounds, seed, act }) {
  const PATH = [join(PEERS, 'bin'), process.env.PATH].join(delimiter);
  const lane = await Lane.open({
    config: join(folder, 'coldframe.yml'),
    env: { KAFKA_HOME: join(PEERS, 'kafka'), ...process.env, PATH },
    // A notice tells of a slower kind of reset than the one to be measured.
    onNotice(text) {
      throw new Error(text);
    },
  });
  try {
    await lane.startMocks();
    const start = await timed(() => lane.startDatabasesAndQueues());
    await lane.startServices();
    await seed?.(lane);
    const baseline = await timed(() => lane.takeBaseline());
    const costs = [];
    for (let round = 0; round < warmUp + rounds; round++) {
      const scenario = await lane.beginScenario();
      await act(scenario, round);
      costs.push((await timed(() => scenario.end().then(() => lane.reset()))).time);
    }
    const sorted = costs.slice(warmUp).sort((left, right) => left - right);
    const at = (share) => Number(sorted[Math.floor(rounds * share)].toFixed(1));
    return { start: Math.round(start.time + baseline.time), median: at(0.5), slow: at(0.95) };
  } finally {
    await lane.stop();
  }
}
