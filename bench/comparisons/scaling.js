import { readFileSync } from 'node:fs';
import { runColdframe } from '../harness/cucumber.js';
import { atMost, figure, noGrowth } from '../harness/figures.js';
import { interleave } from '../harness/measure.js';
import { scratchPath } from '../harness/scratch.js';

export const rows = [
  { measure: '2,000 scenarios against 200: time', target: atMost(11), field: 'time', unit: 'ms' },
  { measure: "The same: the lane's peak memory", target: atMost(1.5), field: 'peak', unit: 'MiB' },
  { measure: "The same: the lane's live heap at the end", target: atMost(1.5), field: 'heap', unit: 'MiB' },
  { measure: 'The same: open sockets', target: noGrowth, field: 'sockets', unit: '' },
  { measure: 'The same: listeners', target: noGrowth, field: 'listeners', unit: '' },
];

/** With one worker, the lane has a process apart from Cucumber's coordinator, which keeps every message of a run. */
async function runWithCensus(count) {
  const CENSUS_FILE = scratchPath('census.json');
  const args = ['--parallel', '1', '--import', 'census.js'];
  const { time } = await runColdframe(count, { args, env: { CENSUS_FILE } });
  return { time, ...JSON.parse(readFileSync(CENSUS_FILE, 'utf8')) };
}

export async function run({ quick }) {
  const count = quick ? 20 : 200;
  // Fills the caches.
  await runColdframe(1);
  const { few, many } = await interleave(quick ? 1 : 3, {
    few: () => runWithCensus(count),
    many: () => runWithCensus(10 * count),
  });
  return { pairs: rows.map(({ field, unit }) => [figure(many, field, unit), figure(few, field, unit)]) };
}
